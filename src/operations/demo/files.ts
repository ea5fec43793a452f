// The demo project's source, with a switch for each change that its history makes.

export const README = `# Corner Shop

A demo repository for Branchwise. Nothing in it matters, so try anything.

1. A fix to \`src/cart.js\` is staged on \`master\`. In Source Control, type "Fix the total of an empty cart".
2. Use the warning's Quick Fix to commit it on \`maint\` and merge it upwards.
3. In the Branchwise sidebar, merge the topic \`free-shipping\` into \`next\`. It conflicts.
4. Resolve the conflict in the Conflicts view, continue, and then undo it all.
`;

export const cart = (fixed = false): string => `export function addItem(cart, item) {
  return [...cart, item];
}

export function total(cart) {
  const prices = cart.map((item) => item.price * item.quantity);
  return prices.reduce((sum, price) => sum + price${fixed ? ', 0' : ''});
}
`;

export const shipping = (rule = 'return 4.9;'): string => `export function shippingCost(order) {
  if (order.pickUp) {
    return 0;
  }
  ${rule}
}
`;

export const tax = (rounded = false): string => `const RATE = 0.19;

export function withTax(amount) {
  return ${rounded ? 'Math.round(amount * (1 + RATE) * 100) / 100' : 'amount * (1 + RATE)'};
}
`;

export const receipt = (escaped = false): string => `export function receiptLine(item) {
  const name = ${escaped ? "item.name.replaceAll('\\n', ' ')" : 'item.name'};
  return name.padEnd(24) + item.price.toFixed(2);
}
`;

export const stub = (name: string): string => `export function ${name}(shop) {\n  return shop.${name} ?? [];\n}\n`;
