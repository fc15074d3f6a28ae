import type { Detail, ProofState, ProofView, Span, Subject } from '@ccm/language/lsp-protocol';

export type ToPanel =
  /** With no `view`, the last one stays in sight, greyed, if it is of the same file. */
  | {
      readonly kind: 'proof';
      readonly file?: { readonly uri: string; readonly name: string };
      readonly state?: ProofState;
      readonly view?: ProofView;
    }
  | { readonly kind: 'detail'; readonly detail: Detail };

export type FromPanel =
  | { readonly kind: 'ready' }
  | { readonly kind: 'select'; readonly subject: Subject }
  | { readonly kind: 'reveal'; readonly span: Span };
