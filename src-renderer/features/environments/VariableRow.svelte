<script lang="ts">
  import X from "@lucide/svelte/icons/x";
  import type { VariableEdit } from "#main/core/workspace/environments.ts";
  import type { VariableView } from "#main/engine/workspace/variables.ts";
  import Checkbox from "../../ui/Checkbox.svelte";
  import IconButton from "../../ui/IconButton.svelte";
  import { ask } from "../../ui/questions.ts";
  import TextInput from "../../ui/TextInput.svelte";
  import { showToast } from "../../ui/toasts.ts";
  import { SECRET_PLACES } from "../../state/scope.ts";

  interface Props {
    variable: VariableView;
    plainOnly?: boolean;
    onChange: (from: string | undefined, to: VariableEdit | undefined) => Promise<void>;
  }

  const { variable, plainOnly, onChange }: Props = $props();
  const { name, secret, source, command } = $derived(variable);
  /** True from the tick on. The file changes once a command is typed. */
  let wantsCommand = $state(false);
  const isCommand = $derived(wantsCommand || command !== undefined);
  const value = $derived((isCommand ? command : variable.value) ?? "");
  /** An input would drop the line breaks. */
  const hasLines = $derived(value.includes("\n"));
  let typedName = $derived(name);
  /** What is being typed, and the value that it began from. A change on disk does not wipe it. */
  let typed = $state.raw<{ text: string; from: string }>();
  let checked = $derived(secret);

  const confirm = (title: string, text: string, label: string): Promise<unknown> =>
    ask({ title, text, choices: [{ id: "yes", label, danger: true }] });

  async function rename(): Promise<void> {
    if (typedName.trim() !== name)
      await onChange(name, { name: typedName, secret }).finally(() => (typedName = name));
  }

  async function commit(): Promise<void> {
    const edit = typed;
    if (!edit) return;
    const agreed =
      edit.from === value ||
      (await confirm(
        `{{${name}}} has changed on disk`,
        `It is now "${value}".`,
        "Replace it with mine",
      ));
    if (agreed)
      await onChange(name, { name, secret: secret || isCommand, isCommand, value: edit.text });
    if (typed === edit) typed = undefined;
  }

  async function toggleCommand(wanted: boolean): Promise<void> {
    [wantsCommand, typed] = [wanted, undefined];
    if (wanted || command === undefined) return;
    const old = { name, secret, isCommand: true, value: command };
    await onChange(name, { name, secret, isCommand: false });
    showToast({
      text: `Removed the command of {{${name}}}.`,
      action: { label: "Undo", run: () => onChange(old.name, old) },
    });
  }

  async function toggle(wanted: boolean): Promise<void> {
    checked = wanted;
    const agreed =
      wanted ||
      source === "unset" ||
      (await confirm(
        `Make {{${name}}} a plain variable?`,
        "Its value is forgotten, and does not go into the file.",
        "Forget the value",
      ));
    if (agreed) await onChange(name, { name, secret: wanted });
    else checked = secret;
  }

  async function remove(): Promise<void> {
    const old = { name, secret, isCommand: command !== undefined, value };
    if (
      secret &&
      !old.isCommand &&
      source !== "unset" &&
      !(await confirm(`Remove the secret {{${name}}}?`, "Its value is forgotten too.", "Remove"))
    )
      return;
    await onChange(old.name, undefined);
    if (!old.secret || old.isCommand)
      showToast({
        text: `Removed {{${old.name}}}.`,
        action: { label: "Undo", run: () => onChange(undefined, old) },
      });
  }
</script>

<TextInput mono label="Name of {name}" bind:value={typedName} onchange={rename} />
<TextInput
  mono={!secret || isCommand || !!typed}
  label="{isCommand ? 'Command' : 'Value'} of {name}"
  type={secret && !isCommand ? "password" : "text"}
  placeholder={isCommand
    ? "a command that prints the value"
    : secret
      ? SECRET_PLACES[source]
      : undefined}
  readonly={hasLines}
  title={hasLines ? "It has several lines. Edit it in the file." : undefined}
  value={typed?.text ?? value}
  onValue={(text) => (typed = { text, from: typed?.from ?? value })}
  onchange={commit}
/>
{#if !plainOnly}
  <div role="group" aria-label={name}>
    <Checkbox label="Secret" checked={checked || isCommand} disabled={isCommand} onValue={toggle} />
    <Checkbox label="Command" checked={isCommand} onValue={toggleCommand} />
  </div>
{/if}
<IconButton icon={X} label="Remove {name}" onclick={remove} />

<style>
  div {
    display: grid;
    grid-column: span 2;
    grid-template-columns: subgrid;
  }
</style>
