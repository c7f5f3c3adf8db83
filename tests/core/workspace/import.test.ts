import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { importInto } from "#main/core/workspace/import/write.ts";
import { contents, imported } from "#support/import.ts";
import { tempFolder } from "#support/temp.ts";
import { workspace } from "#support/workspace.ts";

const json = (value) => JSON.stringify(value, null, "\t");
const BIG = '{"id": 9007199254740993}';

const GRPCUI = `[
  {"name": "Big id", "description": "Keeps digits", "service": "shop.Cart", "method": "Add",
   "request": {"timeout_secs": 2.5, "data": ${BIG},
     "metadata": [{"name": "Authorization", "value": "Bearer hunter2-token"}]}},
  {"service": "shop.Cart", "method": "AddMany", "request": {"data": [{"n": 1}, {"n": 2}]}}
]`;

describe("grpcui", () => {
  test("examples keep their digits, order and stream, and leave their token behind", async () => {
    const result = await imported({ "examples.json": GRPCUI });
    expect(result.file("requests/examples/big-id.yaml")).toEqual({
      description: "Keeps digits",
      method: "shop.Cart/Add",
      metadata: [{ name: "authorization", value: "Bearer {{authorization}}" }],
      deadline: 2.5,
      body: '{\n  "id": 9007199254740993\n}\n',
    });
    expect(result.file("requests/examples/add-many.yaml").body).toBe(
      '{\n  "n": 1\n}\n{\n  "n": 2\n}\n',
    );
    expect(result.file("requests/examples/folder.yaml").order).toEqual(["big-id", "add-many"]);
    expect(result.file("environments/examples.yaml")).toEqual({ secrets: ["authorization"] });
    expect(JSON.stringify(result)).not.toContain("hunter2");
  });

  test("a comment is passed over", async () => {
    expect((await imported({ "e.json": `// ours\n${GRPCUI}` })).requests).toHaveLength(2);
  });

  test.each(['"n/a"', '""', "true", "[]", "[5]", "{}", "-1", "1e999"])(
    "a timeout of %s is refused",
    async (timeout) => {
      await expect(imported({ "e.json": GRPCUI.replace("2.5", timeout) })).rejects.toThrow(
        "must be a number",
      );
    },
  );

  test("UTF-16 with CRLF reads like the clean file", async () => {
    const windows = Buffer.from(`\ufeff${GRPCUI.replaceAll("\n", "\r\n")}`, "utf16le");
    const [clean, other] = [
      await imported({ "e.json": GRPCUI }),
      await imported({ "e.json": windows }),
    ];
    expect(other.all).toEqual(clean.all);
  });
});

describe("Insomnia", () => {
  const v4 = {
    _type: "export",
    __export_format: 4,
    resources: [
      {
        _id: "greq_1",
        _type: "grpc_request",
        parentId: "fld_1",
        name: "Add",
        url: "shop.test:9000",
        protoMethodName: "/shop.Cart/Add",
        protoFileId: "pf_1",
        body: {
          text: '{"user": "{{ _.user.id }}", "key": "{% uuid \'v4\' %}", "x": "{% prompt \'x\' %}"}',
        },
        metadata: [{ name: "x-old", value: "1", disabled: true }],
      },
      { _id: "req_1", _type: "request", parentId: "wrk_1", name: "Home page" },
      { _id: "fld_1", _type: "request_group", parentId: "wrk_1", name: "Cart" },
      { _id: "wrk_1", _type: "workspace", name: "Shop" },
      { _id: "pd_1", _type: "proto_directory", parentId: "wrk_1", name: "api" },
      {
        _id: "pf_1",
        _type: "proto_file",
        parentId: "pd_1",
        name: "cart.proto",
        protoText: "// cart",
      },
      {
        _id: "pf_2",
        _type: "proto_file",
        parentId: "wrk_1",
        name: "../../../out.proto",
        protoText: "",
      },
      {
        _id: "env_1",
        _type: "environment",
        parentId: "wrk_1",
        data: { user: { id: 7 }, api_token: "hunter2" },
      },
      {
        _id: "env_2",
        _type: "environment",
        parentId: "env_1",
        name: "Staging",
        data: { region: "eu" },
      },
    ],
  };

  test.each([
    ["json", json],
    ["jsonc", (value) => `// ours\n${json(value)}`],
    ["yaml", stringify],
  ])("format 4 as %s", async (extension, write) => {
    const result = await imported({ [`export.${extension}`]: write(v4) });
    expect(result.file("requests/shop/cart/add.yaml")).toEqual({
      method: "shop.Cart/Add",
      address: "grpc://shop.test:9000",
      schema: { protos: ["protos/shop/api/cart.proto"], importPaths: ["protos/shop/api"] },
      metadata: [{ name: "x-old", value: "1", disabled: true }],
      body: '{"user": "{{user.id}}", "key": "{{$uuid}}", "x": "{% prompt \'x\' %}"}\n',
    });
    expect(result.all["protos/shop/api/cart.proto"]).toBe("// cart");
    expect(result.all).toHaveProperty(["protos/shop/._/._/._/out.proto"]);
    expect(result.file("environments/staging.yaml")).toEqual({
      variables: { "user.id": "7", region: "eu" },
      secrets: ["api_token"],
    });
    expect(result.skipped).toEqual([
      "Home page: not a gRPC request",
      "Add: the template {% prompt … %}, kept as text",
      "{{api_token}}: its value, which is a secret; set it in the environment",
    ]);
  });

  test("format 5", async () => {
    const request = {
      name: "Add",
      url: "grpcs://shop.test",
      meta: { id: "greq_1" },
      protoFileId: "pf_9",
      body: { text: BIG },
    };
    const result = await imported({
      "shop.yaml": `${stringify({
        type: "collection.insomnia.rest/5.0",
        name: "Shop",
        collection: [{ name: "Cart", children: [request, { name: "Page", method: "GET" }] }],
      })}environments:\n  data: { id: 9007199254740993 }\n`,
    });
    expect(result.file("requests/shop/cart/add.yaml")).toEqual({
      address: "grpcs://shop.test",
      body: `${BIG}\n`,
    });
    expect(result.file("environments/shop.yaml").variables.id).toBe("9007199254740993");
    expect(result.skipped).toEqual([
      expect.stringContaining("Add: its .proto file"),
      "Page: not a gRPC request",
    ]);
  });
});

describe("Bruno", () => {
  const message = (text) =>
    `body:grpc {\n  name: m\n  content: '''\n    {\n      ${text}\n    }\n  '''\n}\n`;
  const files = {
    "shop/bruno.json": json({ name: "Shop" }),
    "shop/cart/folder.bru": "meta {\n  name: The cart\n}\n",
    "shop/cart/add.bru": [
      "meta {\n  name: Add many\n  type: grpc\n  seq: 2\n}\n",
      "grpc {\n  url: {{host}}\n  method: /shop.Cart/AddMany\n  auth: bearer\n  protoPath: protos/cart.proto\n  methodType: client-streaming\n}\n",
      "metadata {\n  x-team: a: b\n  ~x-old: 1\n}\n",
      "auth:bearer {\n  token: {{process.env.TOKEN}}\n}\n",
      message('"n": 1'),
      message('"n": 2'),
      "script:grpc:after-call-end {\n  test('x', () => {\n  });\n}\n",
    ]
      .join("\n")
      .replaceAll("\n", "\r\n"),
    "shop/page.bru": "meta {\n  name: Page\n  type: http\n}\n",
    "shop/environments/Local.bru":
      "vars {\n  host: localhost:9000\n}\nvars:secret [\n  pin,\n  code\n]\n",
  };

  test.each(["shop", "shop/bruno.json", "shop/cart/add.bru"])(
    ".bru files, from %s",
    async (path) => {
      const result = await imported(files, path);
      expect(result.file("requests/shop/the-cart/add-many.yaml")).toEqual({
        method: "shop.Cart/AddMany",
        address: "{{host}}",
        schema: { protos: ["../shop/protos/cart.proto"] },
        auth: { type: "bearer", token: "{{$env.TOKEN}}" },
        metadata: [
          { name: "x-team", value: "a: b" },
          { name: "x-old", value: "1", disabled: true },
        ],
        body: '{\n  "n": 1\n}\n{\n  "n": 2\n}\n',
      });
      expect(result.file("environments/local.yaml")).toEqual({
        variables: { host: "localhost:9000" },
        secrets: ["pin", "code"],
      });
      expect(result.skipped).toContain("Add many: its scripts and tests");
    },
  );

  test("YAML, where a broken file is listed and stops nothing", async () => {
    const result = await imported({
      "shop/opencollection.yml": "info: { name: Shop }",
      "shop/broken.yml": "info: {\n",
      "shop/add.yml": stringify({
        info: { name: "Add", type: "grpc" },
        grpc: {
          url: "localhost:1",
          method: "/shop.Cart/Add",
          message: [{ message: BIG }, { message: "{}" }],
        },
      }),
    });
    expect(result.file("requests/shop/add.yaml").body).toBe(`${BIG}\n{}\n`);
    expect(result.skipped).toEqual([expect.stringMatching(/^broken.yml:\d.*not valid YAML/)]);
  });
});

test("Kreya's operations inherit their address and find their bodies", async () => {
  const result = await imported({
    "p/shop.krproj": json({
      authConfigs: [
        { id: "1", providerName: "basic", options: { username: "u", password: "{{ env.pw }}" } },
      ],
    }),
    "p/test.krenv": json({ globalContent: { endpoint: "https://shop.test" } }),
    "p/directory.krpref": json({
      settings: [
        {
          options: {
            grpc: { endpoint: "{{ env.endpoint }}", metadata: [{ key: "a", value: "b" }] },
          },
        },
      ],
    }),
    "p/Cart/Add (bidi).krop": json({
      invokerName: "grpc",
      authId: "1",
      details: { methodFqn: "shop.v1.Cart.Add" },
      requests: [
        { location: "Add (bidi)-request-0.json" },
        { location: "Add (bidi)-request-1.json" },
      ],
    }),
    "p/Cart/Add (bidi)-request-0.json": `\ufeff${BIG}`,
    "p/Cart/Add (bidi)-request-1.json": '{"name": "{{ faker.name.first_name }}"}',
    "p/Page.krop": json({ invokerName: "rest" }),
  });
  expect(result.file("requests/shop/folder.yaml").defaults).toEqual({
    address: "{{endpoint}}",
    metadata: [{ name: "a", value: "b" }],
  });
  expect(result.file("requests/shop/cart/add-bidi.yaml")).toEqual({
    name: "Add (bidi)",
    method: "shop.v1.Cart/Add",
    auth: { type: "basic", username: "u", password: "{{pw}}" },
    body: `${BIG}\n{"name": "{{$randomFirstName}}"}\n`,
  });
  expect(result.file("environments/test.yaml").variables).toEqual({
    endpoint: "https://shop.test",
  });
  expect(result.skipped).toEqual([
    "Page: not a gRPC request",
    "{{pw}}: its value, which is not in the files; set it in the environment",
  ]);
});

describe("Yaak", () => {
  const objects = {
    workspaces: [{ model: "workspace", id: "w", name: "Shop" }],
    folders: [{ model: "folder", id: "f", workspaceId: "w", name: "Cart" }],
    environments: [
      {
        model: "environment",
        id: "e",
        name: "Local",
        variables: [{ name: "HOST", value: "localhost:1" }],
      },
    ],
    grpcRequests: [
      {
        model: "grpc_request",
        id: "g",
        folderId: "f",
        name: "Add",
        url: "${[ HOST ]}",
        service: "shop.Cart",
        method: "Add",
        message: BIG,
        authenticationType: "bearer",
        authentication: { token: "hunter2" },
      },
    ],
  };
  const synced = Object.values(objects)
    .flat()
    .map((item) => [`y/yaak.${item.id}.yaml`, stringify(item)]);

  test.each([
    ["an export", { "y.json": json({ yaakSchema: 4, resources: objects }) }, "y.json"],
    ["a synced folder", Object.fromEntries(synced), "y"],
  ])("%s", async (_name, files, path) => {
    const result = await imported(files, path);
    expect(result.file("requests/shop/cart/add.yaml")).toEqual({
      method: "shop.Cart/Add",
      address: "{{HOST}}",
      tls: { enabled: false },
      auth: { type: "bearer", token: "{{token}}" },
      body: `${BIG}\n`,
    });
    expect(result.file("environments/local.yaml")).toEqual({
      variables: { HOST: "localhost:1" },
      secrets: ["token"],
    });
  });
});

test.each(["", "postman", "postman/collections/shop"])(
  "Postman's folder, from '%s'",
  async (path) => {
    const request = { $kind: "grpc-request", url: "shop.test:443", methodPath: "shop.Cart.Add" };
    const result = await imported(
      {
        "postman/collections/shop/.resources/definition.yaml": "$kind: collection\nname: Shop\n",
        "postman/collections/shop/Add.request.yaml": stringify({
          ...request,
          order: 20,
          settings: { secureConnection: true },
          metadata: { "x-id": "{{$guid}}" },
          methodDescriptor: btoa("descriptor"),
          scripts: [{ type: "beforeInvoke" }],
        }),
        "postman/collections/shop/Zero.request.yaml": stringify({
          ...request,
          order: 10,
          schema: { location: "../../../a.proto" },
        }),
        "postman/environments/Local.environment.yaml":
          "name: Local\nvalues:\n  - { key: a, value: 007 }\n",
      },
      path,
    );
    expect(result.file("requests/shop/add.yaml")).toEqual({
      method: "shop.Cart/Add",
      address: "shop.test:443",
      tls: { enabled: true },
      schema: { protosets: ["protos/shop/schema-1.protoset"] },
      metadata: [{ name: "x-id", value: "{{$uuid}}" }],
    });
    expect(result.all["protos/shop/schema-1.protoset"]).toBe("descriptor");
    expect(result.file("requests/shop/zero.yaml")).toMatchObject({
      address: "grpc://shop.test:443",
      schema: { protos: ["../a.proto"] },
    });
    expect(result.requests).toEqual(["requests/shop/zero.yaml", "requests/shop/add.yaml"]);
    expect(result.file("environments/local.yaml").variables).toEqual({ a: "007" });
    expect(result.skipped).toEqual(["Add: its scripts"]);
  },
);

test("a second import changes no file of the first", async () => {
  const [source, root] = [join(tempFolder({ "e.json": GRPCUI }), "e.json"), workspace({})];
  await importInto(source, root);
  const first = contents(root);
  expect(await importInto(source, root)).toMatchObject({
    folder: "requests/e-2",
    environments: ["e-2"],
  });
  expect(contents(root)).toMatchObject(first);
});

test.each([
  ["", /is empty/],
  ['{"a": 1}', /not in a format/],
  ['[{"name": "a"}]', /needs a "service"/],
  ['[{"name": ', /not valid JSON/],
  ["[]", /no gRPC request/],
  ["[".repeat(100_000), /nests deeper/],
])("bad input %# is refused, and nothing is written", async (text, message) => {
  const folder = tempFolder({ "a.json": text });
  await expect(importInto(join(folder, "a.json"), join(folder, "ws"))).rejects.toThrow(message);
  expect(existsSync(join(folder, "ws"))).toBe(false);
});
