import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { after, test } from "node:test";
import { commandBeside, locateServer } from "../src/locate";

const root = mkdtempSync(join(tmpdir(), "lambdaq-"));
after(() => rmSync(root, { recursive: true }));

function program(path: string, mode = 0o755): string {
  const file = join(root, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, "", { mode });
  return file;
}

const onPath = program("bin/lambdaq-ls");
const inEnvironment = program("project/.venv/bin/lambdaq-ls");
const own = program("project/tools/server");
const places = { setting: "", folders: [join(root, "project")], path: dirname(onPath) };

test("the workspace's environment comes before PATH", () => {
  assert.equal(locateServer(places), inEnvironment);
  assert.equal(locateServer({ ...places, folders: [] }), onPath);
});

test("the extension's checkout serves where nothing else does", () => {
  const installed = program("checkout/.venv/bin/lambdaq-ls");
  const bare = { setting: "", folders: [], path: "", checkout: join(root, "checkout") };
  assert.equal(locateServer(bare), installed);
  assert.equal(locateServer({ ...bare, path: places.path }), onPath);
  assert.equal(locateServer({ ...bare, setting: "absent" }), undefined);
});

test("the setting comes first", () => {
  for (const setting of [own, "tools/server", "${workspaceFolder}/tools/server"]) {
    assert.equal(locateServer({ ...places, setting }), own);
  }
  assert.equal(locateServer({ ...places, setting: "lambdaq-ls" }), onPath);
});

test("nothing stands in for a setting that names no program", () => {
  for (const setting of [join(root, "absent"), root, program("text", 0o644)]) {
    assert.equal(locateServer({ ...places, setting }), undefined);
  }
});

test("a relative entry in PATH is passed over", () => {
  const path = relative(".", dirname(onPath));
  assert.equal(locateServer({ setting: "", folders: [], path }), undefined);
});

test("the debugger is that of the server's own installation", () => {
  const command = program("project/.venv/bin/lambdaq");
  symlinkSync(inEnvironment, join(root, "link"));
  assert.equal(commandBeside(join(root, "link")), realpathSync(command));
  assert.equal(commandBeside(onPath), undefined);
});
