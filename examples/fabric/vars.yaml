defaults:
  spines: 2
  leaves: 4
  mtu: 9000
  # Each spine has a /24 of this pool, and each of its links a /31 of that.
  links: 10.0.0.0/16
  # The spines share this AS. A leaf's AS is this one plus its id.
  asn: 65000
labels:
  role=spine:
    loopbacks: 10.255.0.0/24
  role=leaf:
    loopbacks: 10.255.1.0/24
