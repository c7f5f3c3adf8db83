import { EventEmitter } from "node:events";
import { STATUS } from "../core/transport/status.ts";
import { Refusal } from "./handler.ts";

export interface OrderRequest {
  customerId: string;
  priority: string;
  items: { sku: string; quantity: number }[];
  card?: { lastFour: string };
  invoice?: { email: string; dueDays: number };
  labels?: Record<string, string>;
  note?: string;
  deliverBy?: string;
}

export interface Order extends OrderRequest {
  id: string;
  state: string;
  total: number;
  createdAt: string;
  attachments?: object[];
}

export interface OrderBook {
  /** The oldest first. */
  orders: Order[];
  /** Emits "change" with a copy of the order. */
  events: EventEmitter;
  place(request: OrderRequest): Order;
  /** Moves the oldest open order on a step, or takes one from a regular customer. */
  bustle(): void;
}

const PRICE_IN_CENTS = new Map([
  ["BOLT-M8", 35],
  ["NUT-M8", 12],
  ["HINGE-90", 480],
  ["ROPE-10M", 1290],
]);
const MAX_ORDERS = 10_000;

const REGULARS: OrderRequest[] = [
  {
    customerId: "9007199254740993",
    priority: "PRIORITY_EXPRESS",
    items: [
      { sku: "BOLT-M8", quantity: 120 },
      { sku: "NUT-M8", quantity: 120 },
    ],
    card: { lastFour: "4242" },
    labels: { project: "footbridge" },
    note: "Ring twice at the side gate.",
  },
  {
    customerId: "5120",
    priority: "PRIORITY_STANDARD",
    items: [{ sku: "HINGE-90", quantity: 8 }],
    invoice: { email: "accounts@example.com", dueDays: 30 },
  },
  {
    customerId: "7733",
    priority: "PRIORITY_STANDARD",
    items: [{ sku: "ROPE-10M", quantity: 3 }],
    labels: { channel: "counter" },
  },
];

function priceOf({ sku, quantity }: OrderRequest["items"][number]): number {
  const cents = PRICE_IN_CENTS.get(sku);
  if (cents !== undefined) return cents * quantity;
  const description = `In stock: ${[...PRICE_IN_CENTS.keys()].join(", ")}.`;
  throw new Refusal(STATUS.FAILED_PRECONDITION, `${sku} is not in stock.`, {
    PreconditionFailure: { violations: [{ type: "STOCK", subject: sku, description }] },
  });
}

function advance(order: Order): void {
  order.state = order.state === "STATE_PLACED" ? "STATE_PACKED" : "STATE_SHIPPED";
  if (order.state !== "STATE_SHIPPED") return;
  const shipment = {
    "@type": "type.googleapis.com/orders.v2.Shipment",
    carrier: "Heron Parcels",
    trackingCode: `HP-48${order.id.slice("ord-".length)}`,
    weightKg: Math.ceil(order.total / 5) / 4,
  };
  order.attachments = [shipment];
}

export function openOrderBook(): OrderBook {
  const orders: Order[] = [];
  const events = new EventEmitter().setMaxListeners(0);
  let lastNumber = 1000;

  function place(request: OrderRequest): Order {
    const total = request.items.reduce((sum, item) => sum + priceOf(item), 0) / 100;
    const order: Order = {
      ...request,
      id: `ord-${++lastNumber}`,
      state: request.items.length > 0 ? "STATE_PLACED" : "STATE_DRAFT",
      priority: request.priority.replace("UNSPECIFIED", "STANDARD"),
      total,
      createdAt: new Date().toISOString(),
    };
    if (orders.push(order) > MAX_ORDERS) orders.shift();
    events.emit("change", { ...order });
    return order;
  }

  function bustle(): void {
    const open = orders.find(({ state }) => state === "STATE_PLACED" || state === "STATE_PACKED");
    const regular = REGULARS[lastNumber % REGULARS.length];
    if (open) {
      advance(open);
      events.emit("change", { ...open });
    } else if (regular) place(regular);
  }

  for (const request of [...REGULARS, ...REGULARS.slice(0, 2)]) place(request);
  for (let step = 0; step < 5; step++) bustle();
  return { orders, events, place, bustle };
}
