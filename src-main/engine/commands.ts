// The commands that menus, shortcuts and the palette share. `Mod` is Cmd on macOS, else Ctrl.

export interface CommandInfo {
  title: string;
  shortcut?: string;
}

const TABLE = {
  "tab.new": { title: "New Request", shortcut: "Mod+T" },
  "tab.duplicate": { title: "Duplicate Tab" },
  "tab.close": { title: "Close Tab", shortcut: "Mod+W" },
  "tab.closeOthers": { title: "Close Others" },
  "tab.reopen": { title: "Reopen Closed Tab", shortcut: "Mod+Shift+T" },
  "tab.next": { title: "Next Tab", shortcut: "Ctrl+Tab" },
  "tab.previous": { title: "Previous Tab", shortcut: "Ctrl+Shift+Tab" },
  "request.send": { title: "Send", shortcut: "Mod+Enter" },
  "request.finish": { title: "Finish Sending", shortcut: "Mod+Shift+Enter" },
  "request.cancel": { title: "Cancel Call", shortcut: "Mod+." },
  "request.save": { title: "Save Request", shortcut: "Mod+S" },
  "request.address": { title: "Go to Address", shortcut: "Mod+L" },
  "request.format": { title: "Format Body", shortcut: "Shift+Alt+F" },
  "request.example": { title: "Fill In Everything" },
  "request.clear": { title: "Clear Body" },
  "schema.openFile": { title: "Open .proto or Protoset…", shortcut: "Mod+O" },
  "schema.openFolder": { title: "Open Folder of .proto Files…" },
  "schema.reload": { title: "Reload Schema", shortcut: "Mod+R" },
  "workspace.open": { title: "Open Workspace…", shortcut: "Mod+Shift+O" },
  "workspace.create": { title: "New Workspace…" },
  "workspace.import": { title: "Import…" },
  "view.palette": { title: "Go to Anything…", shortcut: "Mod+K" },
  "view.sidebar": { title: "Toggle Sidebar", shortcut: "Mod+B" },
  "view.wordWrap": { title: "Toggle Word Wrap", shortcut: "Alt+Z" },
  "view.stacked": { title: "Toggle Stacked Layout" },
  "view.decoder": { title: "Decoder" },
  "view.certificates": { title: "Certificates" },
  "view.settings": { title: "Settings", shortcut: "Mod+," },
  "help.shortcuts": { title: "Keyboard Shortcuts" },
  "help.manual": { title: "Manual" },
  "demo.start": { title: "Start the Demo Server" },
} satisfies Record<string, CommandInfo>;

export type CommandId = keyof typeof TABLE;

export const COMMANDS: Record<CommandId, CommandInfo> = TABLE;
