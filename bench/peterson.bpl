// The Owicki-Gries obligations of examples/algorithms/peterson.ccm under sequential consistency, for Boogie.
// `pc[i]` says at which of its five points thread i is.
var flag, queued: [int]bool;
var pc: [int]int;
var turn: int;

function {:inline} holds(i: int, flag: [int]bool, queued: [int]bool, pc: [int]int, turn: int): bool {
  (queued[i] ==> flag[i]) && (pc[i] == 1 ==> flag[i]) && (pc[i] == 2 ==> queued[i]) &&
  (pc[i] == 3 ==> queued[i] && (!queued[1 - i] || turn == i))
}

procedure step(i: int)
  requires (i == 0 || i == 1) && (turn == 0 || turn == 1);
  requires holds(0, flag, queued, pc, turn) && holds(1, flag, queued, pc, turn);
  modifies flag, queued, pc, turn;
  ensures holds(0, flag, queued, pc, turn) && holds(1, flag, queued, pc, turn);
  ensures !(pc[0] == 3 && pc[1] == 3);
{
  if (pc[i] == 0) { flag[i] := true; pc[i] := 1; }
  else if (pc[i] == 1) { turn := 1 - i; queued[i] := true; pc[i] := 2; }
  else if (pc[i] == 2) { assume !flag[1 - i] || turn == i; pc[i] := 3; }
  else if (pc[i] == 3) { pc[i] := 4; }
  else { flag[i] := false; queued[i] := false; pc[i] := 0; }
}
