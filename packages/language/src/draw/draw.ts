import type { Report } from '../verify/report.js';
import { toDot } from './dot.js';
import { Evidence } from './evidence.js';
import { pictureOf } from './picture.js';
import { toSvg } from './svg.js';

/** The picture of a checked program; none if it did not reach the prover. */
export async function draw({ proof, findings }: Report, format: 'svg' | 'dot'): Promise<string | undefined> {
  if (!proof) return undefined;
  const graph = await pictureOf(new Evidence(proof, findings));
  return format === 'svg' ? toSvg(graph) : toDot(graph);
}
