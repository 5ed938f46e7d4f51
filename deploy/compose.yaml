# A lab: three nodes and twenty simulated devices. In the folder of the unpacked archive:
#   docker build -f deploy/Dockerfile -t lockstep:1.0.0 .
#   docker compose -f deploy/compose.yaml up
# It has no TLS and no users, hence --insecure, so its ports are published on loopback only.
name: lockstep

x-container: &container
  image: lockstep:1.0.0
  pull_policy: never
  restart: on-failure
  stop_grace_period: 45s
  mem_limit: 1g
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  n1:
    <<: *container
    command: >-
      serve --data /var/lib/lockstep --node-id n1 --listen 0.0.0.0:9339 --http 0.0.0.0:8080
      --peers n1=n1:9400,n2=n2:9400,n3=n3:9400 --insecure
    ports: ["127.0.0.1:9339:9339", "127.0.0.1:8080:8080"]
    volumes: ["n1:/var/lib/lockstep"]

  n2:
    <<: *container
    command: >-
      serve --data /var/lib/lockstep --node-id n2 --listen 0.0.0.0:9339 --http 0.0.0.0:8080
      --peers n1=n1:9400,n2=n2:9400,n3=n3:9400 --insecure
    ports: ["127.0.0.1:9340:9339", "127.0.0.1:8081:8080"]
    volumes: ["n2:/var/lib/lockstep"]

  n3:
    <<: *container
    command: >-
      serve --data /var/lib/lockstep --node-id n3 --listen 0.0.0.0:9339 --http 0.0.0.0:8080
      --peers n1=n1:9400,n2=n2:9400,n3=n3:9400 --insecure
    ports: ["127.0.0.1:9341:9339", "127.0.0.1:8082:8080"]
    volumes: ["n3:/var/lib/lockstep"]

  fleet:
    <<: *container
    command: >-
      simulate --count 20 --host fleet --base-port 20000 --control-port 19999 --insecure
      --inventory /var/lib/lockstep/fleet.csv
    ports: ["127.0.0.1:19999:19999"]
    volumes: ["fleet:/var/lib/lockstep"]

  # Tries again until the fleet has written its inventory and the nodes have a leader.
  register:
    <<: *container
    command: target add --file /var/lib/lockstep/fleet.csv --address n1:9339,n2:9339,n3:9339
    depends_on: [n1, n2, n3, fleet]
    volumes: ["fleet:/var/lib/lockstep:ro"]

volumes:
  n1:
  n2:
  n3:
  fleet:
