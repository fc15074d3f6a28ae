import { generate } from './generate.mjs';

generate();
