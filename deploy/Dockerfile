# Build it in the folder of the unpacked archive:
#   docker build -f deploy/Dockerfile -t lockstep:1.0.0 .
FROM eclipse-temurin:21-jre

RUN groupadd --gid 10001 lockstep \
 && useradd --uid 10001 --gid 10001 --no-create-home --home-dir /tmp lockstep \
 && install -d -o lockstep -g lockstep -m 0700 /var/lib/lockstep

COPY lib /opt/lockstep/lib
COPY bin /opt/lockstep/bin

# The short DNS lifetimes let nodes find one that has come back with another address.
ENV PATH=/opt/lockstep/bin:$PATH \
    JAVA_OPTS="-XX:MaxRAMPercentage=60 -Dsun.net.inetaddr.ttl=2 -Dsun.net.inetaddr.negative.ttl=1"

# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /var/lib/lockstep

# gNMI and the API, the dashboard and metrics, the log.
EXPOSE 9339 8080 9400

ENTRYPOINT ["lockstep"]
CMD ["--help"]
