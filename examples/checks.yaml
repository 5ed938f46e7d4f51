# What must hold after each wave of a rollout on the demo's fleet. See docs/rollouts.md.
checks:
  - name: ports stay up
    path: /interfaces/interface[name=*]/oper-status
    stays: up
  - name: no device restarts
    path: /system/uptime
    expect: after >= before
