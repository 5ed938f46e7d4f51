# Three nodes with TLS and users. It needs the secrets lockstep-tls and lockstep-users:
# see docs/deploy.md.
apiVersion: v1
kind: Service
metadata:
  name: lockstep
  labels: {app.kubernetes.io/name: lockstep}
spec:
  selector: {app.kubernetes.io/name: lockstep}
  # A dashboard that stays with one node is sent only what has changed.
  sessionAffinity: ClientIP
  ports:
    - {name: grpc, port: 9339, targetPort: grpc}
    - {name: https, port: 8080, targetPort: https}
---
apiVersion: v1
kind: Service
metadata:
  name: lockstep-peers
  labels: {app.kubernetes.io/name: lockstep}
spec:
  clusterIP: None
  # No node is ready until a majority have found each other.
  publishNotReadyAddresses: true
  selector: {app.kubernetes.io/name: lockstep}
  ports:
    - {name: grpc, port: 9339, targetPort: grpc}
    - {name: https, port: 8080, targetPort: https}
    - {name: log, port: 9400, targetPort: log}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: lockstep
  labels: {app.kubernetes.io/name: lockstep}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: lockstep}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: lockstep
  labels: {app.kubernetes.io/name: lockstep}
spec:
  serviceName: lockstep-peers
  # Scaling does not change the cluster's members; 'lockstep cluster add' and 'remove' do.
  replicas: 3
  # One at a time, the first would wait for ever for a majority.
  podManagementPolicy: Parallel
  minReadySeconds: 10
  selector:
    matchLabels: {app.kubernetes.io/name: lockstep}
  template:
    metadata:
      labels: {app.kubernetes.io/name: lockstep}
    spec:
      # Time to hand over targets and the lead.
      terminationGracePeriodSeconds: 45
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: {app.kubernetes.io/name: lockstep}
      containers:
        - name: lockstep
          image: lockstep:1.0.0
          args:
            - serve
            - --data=/var/lib/lockstep/data
            - --node-id=$(POD)
            - --listen=0.0.0.0:9339
            - --http=0.0.0.0:8080
            - --peers=lockstep-0=lockstep-0.$(DOMAIN):9400,lockstep-1=lockstep-1.$(DOMAIN):9400,lockstep-2=lockstep-2.$(DOMAIN):9400
            - --tls-cert=/etc/lockstep/tls/tls.crt
            - --tls-key=/etc/lockstep/tls/tls.key
            - --tls-ca=/etc/lockstep/tls/ca.crt
            - --users=/etc/lockstep/users/users.json
            - --secret-dir=/etc/lockstep/devices
            - --log-format=json
          env:
            - name: POD
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - name: NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
            - name: DOMAIN
              value: lockstep-peers.$(NAMESPACE).svc.cluster.local
          ports:
            - {name: grpc, containerPort: 9339}
            - {name: https, containerPort: 8080}
            - {name: log, containerPort: 9400}
          # A start replays the log, which can take a while.
          startupProbe:
            httpGet: {scheme: HTTPS, port: https, path: /healthz}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          # Not /readyz: a restart does nothing for a node that lacks a majority.
          livenessProbe:
            httpGet: {scheme: HTTPS, port: https, path: /healthz}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {scheme: HTTPS, port: https, path: /readyz}
            periodSeconds: 2
            timeoutSeconds: 2
          # No limit on CPU: a throttled node misses its heartbeats.
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/lockstep}
            - {name: tls, mountPath: /etc/lockstep/tls, readOnly: true}
            - {name: users, mountPath: /etc/lockstep/users, readOnly: true}
            - {name: devices, mountPath: /etc/lockstep/devices, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: lockstep-tls}
        - name: users
          secret: {secretName: lockstep-users}
        - name: devices
          secret: {secretName: lockstep-devices, optional: true}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
