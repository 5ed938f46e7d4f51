# A valid change with a mistake in it: it shuts a port on one device. See docs/rollouts.md.
comment: Jumbo frames on the spines
changes:
  - labels: {role: spine}
    updates:
      /interfaces/interface[name=eth1]/mtu: 9216
  - targets: device-2
    updates:
      /interfaces/interface[name=eth1]/enabled: false
