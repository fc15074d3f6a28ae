// Partial-order reduction by stubborn sets.
//
// Before the main thread can go on, every live process has to move. Take a set of them that holds the rivals of each
// member. On any way there, the first move of a member could as well come before all the other moves. So it is enough
// to try the members' moves: every state in which the main thread runs alone is still reached, and in as few steps.
import type { State } from './control.js';
import type { Machine } from './machine.js';

/** Following so many rivals, or finding so many, takes about as long as finding a state. */
const RIVALS_A_STATE = 1024;
const FOUND_RIVALS_A_STATE = 128;

export class Reduction {
  private readonly rivals: number[][] = [];
  private readonly canMove: boolean[] = [];
  /** When each process's rivals were last worked out, and when it was last put in a set. */
  private readonly asked: number[] = [];
  private readonly taken: number[] = [];
  private states = 0;
  private sets = 0;

  constructor(private readonly machine: Machine) {
    for (let process = 0; process < machine.processes; process++) {
      this.rivals.push([]);
      this.canMove.push(false);
      this.asked.push(0);
      this.taken.push(0);
    }
  }

  /** The members that may be able to move, of the set that has the fewest such. */
  processesOf(state: State): readonly number[] {
    this.states++;
    let best: number[] | undefined;
    // The main thread is in no smaller a set than the threads that it waits for, so it comes last.
    for (let i = 1, { processes } = this.machine; i <= processes; i++) {
      const seed = i % processes;
      if (!this.machine.isLive(state, seed)) continue;
      best = this.closure(state, seed, best?.length ?? Infinity) ?? best;
      if (best!.length <= 1) break;
    }
    return best ?? [];
  }

  private closure(state: State, seed: number, fewerThan: number): number[] | undefined {
    const set = ++this.sets;
    const members = [seed];
    const moving: number[] = [];
    this.taken[seed] = set;
    for (let i = 0; i < members.length; i++) {
      const process = members[i];
      if (this.asked[process] !== this.states) {
        this.asked[process] = this.states;
        this.canMove[process] = this.machine.rivals(state, process, (this.rivals[process] = []));
        this.machine.meter.work += this.rivals[process].length / FOUND_RIVALS_A_STATE;
      }
      if (this.canMove[process] && moving.push(process) >= fewerThan) return undefined;
      this.machine.meter.work += this.rivals[process].length / RIVALS_A_STATE;
      for (const rival of this.rivals[process]) {
        if (this.taken[rival] !== set) members.push(rival);
        this.taken[rival] = set;
      }
    }
    return moving;
  }
}
