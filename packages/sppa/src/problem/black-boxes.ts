/** A problem holds only a ticket for each black box. The function stays on the thread that owns the model. */
import { type BlackBox, callBlackBox } from "@sppa/core";

export interface BlackBoxTicket {
  readonly name: string;
}

const functions = new WeakMap<BlackBoxTicket, BlackBox>();

export function ticketFor(name: string, fn: BlackBox): BlackBoxTicket {
  const ticket = { name };
  functions.set(ticket, fn);
  return ticket;
}

export function callByTicket(ticket: BlackBoxTicket, args: number[]): number {
  const fn = functions.get(ticket);
  if (!fn) throw new Error(`the black box ${ticket.name} can be called only on the thread that owns its model`);
  return callBlackBox(ticket.name, fn, args);
}
