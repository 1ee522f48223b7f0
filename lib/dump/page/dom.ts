export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Every element is made here, and text only ever goes in as text. */
export function element(tag: 'div' | 'span', className: string, text = ''): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text;
  return made;
}

/** The number in a data attribute of the element under the pointer, or of one around it; else -1. */
export function numberAt(event: Event, name: string): number {
  const holder = (event.target as HTMLElement).closest<HTMLElement>(`[data-${name}]`);
  return holder ? Number(holder.dataset[name]) : -1;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function hexOf(byte: number): string {
  return byte.toString(16).padStart(2, '0');
}

export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(value, max));
}
