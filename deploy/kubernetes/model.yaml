# vLLM listens on the pod's loopback, so the gateway beside it is the only way in.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: model
spec:
  # The old pod gives up its GPU first. With a spare one, remove this for a rollout with no gap.
  strategy:
    rollingUpdate: {maxSurge: 0, maxUnavailable: 1}
  selector:
    matchLabels: {app: model}
  template:
    metadata:
      labels: {app: model}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8702"}
    spec:
      # Longer than drain_delay and drain_timeout together.
      terminationGracePeriodSeconds: 150
      automountServiceAccountToken: false
      # Or a Service named keyturn or vllm would set variables that read as settings.
      enableServiceLinks: false
      containers:
        - name: vllm
          image: vllm/vllm-openai:v0.11.0
          args: [--model, Qwen/Qwen2.5-7B-Instruct, --host, 127.0.0.1, --port, "8000"]
          resources:
            requests: {cpu: "4", memory: 24Gi}
            limits: {memory: 32Gi, nvidia.com/gpu: "1"}
          # The kubelet cannot reach loopback, so the probe runs inside.
          readinessProbe:
            exec: {command: [curl, -sf, "http://127.0.0.1:8000/health"]}
            timeoutSeconds: 5
          lifecycle:
            # Keeps answering until the gateway has drained.
            preStop:
              exec: {command: [sh, -c, "while curl -sf http://127.0.0.1:8702/healthz; do sleep 1; done"]}
          volumeMounts:
            - {name: shared-memory, mountPath: /dev/shm}
        - name: gateway
          image: keyturn
          args: [gateway]
          ports:
            - {name: http, containerPort: 8700}
            - {name: ops, containerPort: 8702}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            # Room for llm.max_buffered and a full key cache.
            limits: {cpu: "1", memory: 2Gi}
          envFrom:
            - secretRef: {name: keyturn-env, optional: true}
          env:
            - {name: KEYTURN_CONFIG, value: /etc/keyturn/config.yaml}
            - {name: KEYTURN_SECRET_FILE, value: /run/keyturn/secret}
            - {name: KEYTURN_DATABASE_URL_FILE, value: /run/keyturn/database-url}
            - {name: KEYTURN_REDIS_URL_FILE, value: /run/keyturn/redis-url}
          readinessProbe:
            httpGet: {path: /readyz, port: ops}
            periodSeconds: 3
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: ops}
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            seccompProfile: {type: RuntimeDefault}
          volumeMounts:
            - {name: config, mountPath: /etc/keyturn, readOnly: true}
            - {name: secrets, mountPath: /run/keyturn, readOnly: true}
      volumes:
        - {name: config, configMap: {name: keyturn}}
        - {name: secrets, secret: {secretName: keyturn}}
        - {name: shared-memory, emptyDir: {medium: Memory}}
---
apiVersion: v1
kind: Service
metadata:
  name: model
spec:
  selector: {app: model}
  ports:
    - {name: http, port: 80, targetPort: http}
