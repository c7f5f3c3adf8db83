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
    onChange: (from: string | undefined, to: VariableEdit | undefined) => Promise<void>;
  }

  const { variable, onChange }: Props = $props();
  const { name, value = "", secret, source } = $derived(variable);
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
    if (agreed) await onChange(name, { name, secret, value: edit.text });
    if (typed === edit) typed = undefined;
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
    const old = { name, secret, value };
    if (
      secret &&
      source !== "unset" &&
      !(await confirm(`Remove the secret {{${name}}}?`, "Its value is forgotten too.", "Remove"))
    )
      return;
    await onChange(old.name, undefined);
    if (!old.secret)
      showToast({
        text: `Removed {{${old.name}}}.`,
        action: { label: "Undo", run: () => onChange(undefined, old) },
      });
  }
</script>

<TextInput mono label="Name of {name}" bind:value={typedName} onchange={rename} />
<TextInput
  mono={!secret || !!typed}
  label="Value of {name}"
  type={secret ? "password" : "text"}
  placeholder={secret ? SECRET_PLACES[source] : undefined}
  readonly={hasLines}
  title={hasLines ? "It has several lines. Edit it in the file." : undefined}
  value={typed?.text ?? value}
  onValue={(text) => (typed = { text, from: typed?.from ?? value })}
  onchange={commit}
/>
<div role="group" aria-label={name}><Checkbox label="Secret" {checked} onValue={toggle} /></div>
<IconButton icon={X} label="Remove {name}" onclick={remove} />
