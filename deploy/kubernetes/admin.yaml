apiVersion: apps/v1
kind: Deployment
metadata:
  name: keyturn-admin
spec:
  selector:
    matchLabels: {app: keyturn-admin}
  template:
    metadata:
      labels: {app: keyturn-admin}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8702"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: {fsGroup: 10001}
      containers:
        - name: admin
          image: keyturn
          # A folder of its own inside the volume, which belongs to root.
          args: [admin, --data-dir, /data/keyturn]
          ports:
            - {name: http, containerPort: 8701}
            - {name: ops, containerPort: 8702}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {cpu: "1", memory: 1Gi}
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
            - {name: data, mountPath: /data}
      volumes:
        - {name: config, configMap: {name: keyturn}}
        - {name: secrets, secret: {secretName: keyturn}}
        - {name: data, emptyDir: {}}
---
apiVersion: v1
kind: Service
metadata:
  name: keyturn-admin
spec:
  selector: {app: keyturn-admin}
  ports:
    - {name: http, port: 8701, targetPort: http}
