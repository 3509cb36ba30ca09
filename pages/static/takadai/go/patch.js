// Redraws without flicker.

/** Gives a node these children, leaving alone those that are already so: they keep focus, and are not read out again. */
export function patch(node, ...children) {
  const wanted = children
    .flat(Infinity)
    .filter(Boolean)
    .map((child) => (typeof child === "string" ? document.createTextNode(child) : child));
  wanted.forEach((child, index) => {
    const present = node.childNodes[index];
    if (!present) node.append(child);
    else if (!present.isEqualNode(child)) present.replaceWith(child);
  });
  while (node.childNodes.length > wanted.length) node.lastChild.remove();
}
