/// <reference lib="dom" />
/// <reference lib="dom.iterable" />
import { GLYPHS, type Mark } from '@ccm/language/lsp-protocol';

export type Child = Node | string | false | undefined;

/** Children that are strings become text, never markup. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string | number | false | undefined>,
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child) => child !== undefined && child !== false));
  return element;
}

export function button(
  label: string,
  title: string,
  onClick: () => void,
  disabled: boolean = false,
): HTMLButtonElement {
  const element = h('button', { title, 'aria-label': title, disabled: disabled && '' }, label);
  element.addEventListener('click', onClick);
  return element;
}

/** A text in which code stands in backticks. */
export function prose(text: string): Child[] {
  return text.split('`').map((part, i) => (i % 2 === 1 ? h('code', {}, part) : part));
}

export function glyph(mark: Mark | undefined): Child {
  return mark && h('span', { class: `glyph ${mark}`, role: 'img', 'aria-label': mark }, GLYPHS[mark]);
}

export function notice(text: string): HTMLElement {
  return h('p', { class: 'notice' }, ...prose(text));
}
