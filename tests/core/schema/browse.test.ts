import { describe, expect, test } from "vitest";
import { listPackages, listTypes } from "#main/core/schema/browse/outline.ts";
import { symbolPage } from "#main/core/schema/browse/page.ts";
import { usedBy } from "#main/core/schema/browse/used-by.ts";
import { schemaOf } from "#support/schema.ts";

const schema = await schemaOf({
  "shop.proto": `syntax = "proto3";
    // The shop.
    package shop.v1;
    import "google/api/field_behavior.proto";
    service Orders { rpc GetOrder(Order) returns (stream Order) { option deprecated = true; } }
    // An order.
    message Order {
      // Who pays.
      optional int64 customer_id = 1 [(google.api.field_behavior) = REQUIRED];
      map<string, Line> lines = 2;
      oneof pay { Status status = 3; }
      message Line { repeated Order parts = 1; }
    }
    enum Status { STATUS_OPEN = 0; }`,
  "old.proto": `syntax = "proto2"; package shop.v0;
    service Orders { rpc GetOrder(Order) returns (Order); rpc Drop(Order) returns (Order); }
    message Order { extensions 5 to 9; } extend Order { optional string note = 5; }`,
});
const typeText = ({ type }) =>
  type.map(({ text, link }) => (link ? `[${text}](${link})` : text)).join("");

describe("finding", () => {
  test.each([
    ["Drop", "shop.v0.Orders.Drop"],
    ["v1.Orders/GetOrder", "shop.v1.Orders.GetOrder"],
    ["/shop.v1.Orders/GetOrder", "shop.v1.Orders.GetOrder"],
    ["Orders.Drop", "shop.v0.Orders.Drop"],
  ])("the method %s is %s", async (name, full) => {
    const method = await schema.method(name);
    expect(`${method.parent.typeName}.${method.name}`).toBe(full);
  });

  test("the user's symbol comes before a built-in one of that name", async () => {
    expect((await schema.find("Status")).typeName).toBe("shop.v1.Status");
  });

  test.each([
    ["method", "GetOrder", /ambiguous.*shop\.v0.*shop\.v1/, "full name"],
    ["method", "shop.v1.Orders/GetOrdr", /has no method GetOrdr/, "Did you mean GetOrder?"],
    ["method", "shop.v1.Orders", /is a service/, "GetOrder"],
    ["find", "shop.v1.Order.custmer_id", /no symbol/, "shop.v1.Order.customer_id"],
    ["find", "shop.v1", /is a package/, "Name a service"],
    ["find", "shpo.proto", /no file/, "shop.proto"],
  ])("%s(%s) says what is wrong", async (how, name, message, fix) => {
    await expect(schema[how](name)).rejects.toMatchObject({
      code: "not-found",
      message: expect.stringMatching(message),
      fix: expect.stringContaining(fix),
    });
  });

  test.each([
    ["v1 getord", "shop.v1.Orders.GetOrder"],
    ["customerId", "shop.v1.Order.customer_id"],
    ["cstmid", "shop.v1.Order.customer_id"],
    ["status_open", "shop.v1.Status.STATUS_OPEN"],
    ["shop.v0.Order", "shop.v0.Order"],
    ["status", "shop.v1.Status"],
    ["type date", "google.type.Date"],
    ["api http", "google.api.Http"],
    ["rpc status", "google.rpc.Status"],
  ])("a search for %s finds %s first", async (query, name) => {
    expect((await schema.search(query))[0].name).toBe(name);
  });

  test("a search keeps to its kinds and limit", async () => {
    const found = await schema.search("o", { kinds: ["method"], limit: 2 });
    expect(found.map(({ kind }) => kind)).toEqual(["method", "method"]);
    expect(await schema.search("qqqq")).toEqual([]);
  });
});

describe("browsing", () => {
  test("packages come before the built-in ones, each with its types", async () => {
    const packages = await listPackages(schema);
    expect(packages.filter(({ builtin }) => !builtin)).toEqual(packages.slice(0, 2));
    expect(listTypes(schema, "shop.v1").map(({ kind, name }) => `${kind} ${name}`)).toEqual([
      "service shop.v1.Orders",
      "message shop.v1.Order",
      "message shop.v1.Order.Line",
      "enum shop.v1.Status",
    ]);
  });

  test("a message's page has its comments, options, links and source", async () => {
    const page = await symbolPage(schema, "shop.v1.Order");
    expect(page).toMatchObject({ comment: "An order.", files: [{ name: "shop.proto", line: 7 }] });
    expect(page.source).toContain("message Order {");
    const fields = page.members.filter(({ kind }) => kind === "field");
    expect(fields.map(typeText)).toEqual([
      "optional int64",
      "map<string, [Order.Line](shop.v1.Order.Line)>",
      "[Status](shop.v1.Status)",
    ]);
    expect(fields).toMatchObject([
      { comment: "Who pays.", options: ["(google.api.field_behavior) = REQUIRED"] },
      {},
      { oneof: "pay" },
    ]);
  });

  test("packages, methods and extensions have pages too", async () => {
    expect(await symbolPage(schema, "shop.v1")).toMatchObject({
      comment: "The shop.",
      members: { length: 3 },
    });
    expect(await symbolPage(schema, "shop.v1.Orders.GetOrder")).toMatchObject({
      deprecated: true,
      callKind: "server-stream",
      trail: [{ name: "shop.v1" }, { name: "shop.v1.Orders" }],
    });
    const [extension] = (await symbolPage(schema, "shop.v0.Order")).members;
    expect(typeText(extension)).toBe("optional string, extends [Order](shop.v0.Order)");
  });

  test("a type's uses are its own, and not those of its namesake", async () => {
    const names = async (type) => (await usedBy(schema, type)).uses.map(({ name }) => name).sort();
    expect(await names("shop.v1.Order")).toEqual([
      "shop.v1.Order.Line.parts",
      "shop.v1.Orders.GetOrder",
    ]);
    expect(await names("shop.v1.Order.Line")).toEqual(["shop.v1.Order.lines"]);
  });
});
