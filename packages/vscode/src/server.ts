import { startServer } from '@ccm/language/lsp';

startServer({ folder: __dirname });
