// Loaded into the server with `--import`. On SIGUSR2 it writes how many workers there are, nested ones included.
const count = ({ workers }) => workers.reduce((sum, worker) => sum + 1 + count(worker), 0);

process.on('SIGUSR2', () => process.stderr.write(`workers: ${count(process.report.getReport())}\n`));
