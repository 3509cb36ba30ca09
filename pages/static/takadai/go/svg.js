// Builds the SVG of the small map.

/** Strings become text nodes, so a street's name is never read as markup. */
export function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat().filter(Boolean));
  return node;
}

export const path = (lines, className) =>
  svg("path", { class: className, d: lines.map((line) => `M${line.join("L")}`).join("") });
