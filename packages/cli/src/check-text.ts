import type { CheckOptions, Report } from '@ccm/language/check';

/** Plain data, which can be sent to another thread. */
export interface Settings extends Pick<CheckOptions, 'defines' | 'target'> {
  readonly timeout?: number;
  readonly withScript: boolean;
}

/** Plain data too: the report has no proof. */
export interface CheckedText {
  readonly report: Report;
  /** For `--emit-smt`. */
  readonly script?: string;
}

/** All that `ccm check` does with one file's text. */
export async function checkText(
  text: string,
  { defines, target, withScript }: Settings,
  means: Pick<CheckOptions, 'solver' | 'signal' | 'onProgress'>,
): Promise<CheckedText> {
  const { check, emitSmt, followUp } = await import('@ccm/language/check');
  const options = { ...means, defines, target };
  const { status, findings, obligations, nothingAsserted, proof } = await followUp(await check(text, options), options);
  const script = withScript && proof ? await emitSmt(proof) : undefined;
  return { report: { status, findings, obligations, nothingAsserted }, script };
}
