import type { Command } from 'commander';

export function register(ccm: Command): void {
  void ccm;
}
