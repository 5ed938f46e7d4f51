# The model forbids this: lockstep validate --models examples/models examples/ntp-invalid.yaml
ntp:
  enabled: true
