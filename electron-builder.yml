appId: app.wirecall.desktop
icon: resources/icons/icon.png
files:
  - out/**
  - resources/**
  - LICENSE
  - "!out/{cli,types}"
  - "!out/**/licenses.json"
  - "!resources/icons/icon.png"
extraResources:
  - from: out/THIRD-PARTY-NOTICES.txt
    to: THIRD-PARTY-NOTICES.txt
# The system must find these on disk: one is a program, the other a native module.
asarUnpack:
  - node_modules/protoc/**
  - node_modules/@napi-rs/**
# The keychain module comes built, and its ABI is stable.
npmRebuild: false
# Wirecall never looks for updates.
publish: null
electronLanguages: [en, en-US]

electronFuses:
  runAsNode: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Off, it would also unset NODE_EXTRA_CA_CERTS, which company networks depend on.
  enableNodeOptionsEnvironmentVariable: true
  # Changing a fuse breaks the signature without which Apple silicon runs nothing.
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: proto
    name: Protocol Buffers schema
    description: Protocol Buffers schema
    mimeType: text/x-protobuf
    role: Viewer
    rank: Alternate
  - ext: protoset
    name: Protocol Buffers descriptor set
    description: Protocol Buffers descriptor set
    mimeType: application/x-protoset
    role: Viewer

# Each system leaves out the other systems' protoc. A list with exclusions alone would take in
# the whole checkout, so each also names one file.
mac:
  target: dmg
  category: public.app-category.developer-tools
  files: [package.json, "!node_modules/protoc/bin/protoc-{linux,win}*"]

win:
  target: nsis
  files: [package.json, "!node_modules/protoc/bin/protoc-{linux,osx}*"]

nsis:
  oneClick: false
  # NSIS registers file types only in an install for all users.
  perMachine: true
  allowToChangeInstallationDirectory: true

linux:
  target: [AppImage, deb]
  category: Development
  icon: resources/icons/icon.svg
  # `wirecall` is the command line's name.
  executableName: wirecall-desktop
  maintainer: The Wirecall authors
  synopsis: A desktop gRPC client
  files: [package.json, "!node_modules/protoc/bin/protoc-{osx,win}*"]

extraMetadata:
  # A .deb cannot be built without one, and the project has none.
  homepage: https://wirecall.invalid
