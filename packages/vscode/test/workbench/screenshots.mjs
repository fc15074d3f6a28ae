// Takes the screenshots of the manual: SHOTS=docs/images packages/vscode/test/workbench/run.sh THIS_FILE
import { drive, repositoryFile } from './workbench.mjs';

/** Without the closing remarks, which speak of the examples' folder. */
const example = (name) => repositoryFile(`examples/paper/${name}.ccm`).replace(/\n(\n\/\/.*)+\n$/, '\n');

const files = { 'store-buffering.ccm': example('store-buffering-too-strong'), 'write-race.ccm': example('write-race') };

await drive(
  files,
  {
    async editor(workbench) {
      const { webview } = workbench;
      await workbench.open('store-buffering.ccm');
      await (await workbench.status('Failed')).click();
      await webview.locator('.badge').waitFor();
      await webview.locator('.node.failed').click();
      await webview.locator('aside li').first().waitFor();
      await workbench.line('owned by').waitFor();
      await workbench.shot('editor');
    },

    async stepper(workbench) {
      const { webview } = workbench;
      await workbench.open('write-race.ccm');
      await webview.getByRole('tab', { name: /Executions\s*\d/ }).click();
      await webview.getByText('TSO, initial state').waitFor();
      await webview.locator('.schedule tbody tr').nth(2).click();
      await workbench.line('shared by').waitFor();
      await workbench.shot('stepper');
    },
  },
  { width: 1360, height: 740 },
);
