# Needs a Secret named keyturn, with `secret`, `database-url` and `redis-url`. See docs/deploy.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [model.yaml, admin.yaml]
configMapGenerator:
  - name: keyturn
    files: [config.yaml]
images:
  # Add newName and newTag for where you pushed the image.
  - name: keyturn
