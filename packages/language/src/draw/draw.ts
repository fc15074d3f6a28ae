import type { Report } from '../verify/report.js';
import { toDot } from './dot.js';
import { Evidence } from './evidence.js';
import { pictureOf } from './picture.js';
import { toSvg } from './svg.js';

/** The picture of a checked program; none if it did not reach the prover. */
export async function draw(report: Report, format: 'svg' | 'dot'): Promise<string | undefined> {
  if (!report.proof) return undefined;
  const graph = await pictureOf(new Evidence(report.proof, report));
  return format === 'svg' ? toSvg(graph) : toDot(graph);
}
