const FENCE = /^( *)(`{3,})(.*)\n([^]*?)^\1\2[ \t]*$/gm;

/** The fenced blocks of a page. `start` and `end` bound the body. */
export function blocksOf(page) {
  return [...page.matchAll(FENCE)].map(({ 1: indent, 2: fence, 3: info, 4: body, index }) => {
    const [language, ...words] = info.trim().split(/\s+/);
    const start = index + indent.length + fence.length + info.length + 1;
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const line = page.slice(0, index).split('\n').length;
    const name = words.find((it) => it.includes('.'));
    return { language, words, name, text, indent, line, start, end: start + body.length };
  });
}

/** The targets of a page's links and images that are not on the web. */
export function linksOf(page) {
  const prose = page.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => target).filter((it) => !/^[a-z]+:/.test(it));
}

/** As GitHub makes them from headings. */
export function anchorsOf(page) {
  return [...page.replace(FENCE, '').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

export function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line)].join('\n');
}
