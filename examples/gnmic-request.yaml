# A set request file as gnmic takes it. It names no targets, so:
#   lockstep apply examples/gnmic-request.yaml --target device-5
updates:
  - path: /interfaces/interface[name=eth3]
    value:
      description: camera
      mtu: 1500
    encoding: json_ietf
replaces:
  - path: /system/hostname
    value: lobby
deletes:
  - /system/motd
