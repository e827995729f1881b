# A nightly run on Kubernetes. The job's pod is the driver, and it asks for the executors' pods.
# A pod that dies is started again, and resumes from the store. Set the image and the three URIs.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: sojourn
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: sojourn
rules:
  - apiGroups: [""]
    resources: [pods, services, configmaps, persistentvolumeclaims]
    verbs: [create, get, list, watch, patch, update, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: sojourn
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: sojourn}
subjects:
  - {kind: ServiceAccount, name: sojourn}
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: sojourn
spec:
  schedule: "0 22 * * *"
  # Two runs cannot harm a store, but the second would only repeat the first one's work.
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 5
      podFailurePolicy:
        rules:
          # A wrong model, or one with no trustworthy answer, would fail again.
          - action: FailJob
            onExitCodes: {operator: In, values: [2, 3]}
      template:
        spec:
          serviceAccountName: sojourn
          restartPolicy: Never
          # Time to save a checkpoint after SIGTERM.
          terminationGracePeriodSeconds: 120
          containers:
            - name: driver
              image: &image example.org/sojourn:latest
              resources:
                requests: {cpu: "1", memory: 1536Mi}
              env:
                - {name: IMAGE, value: *image}
                - name: POD_NAME
                  valueFrom: {fieldRef: {fieldPath: metadata.name}}
                - name: POD_IP
                  valueFrom: {fieldRef: {fieldPath: status.podIP}}
                - name: NAMESPACE
                  valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
              # The image's entry point gives the user a name, which Hadoop needs.
              args:
                - /opt/spark/bin/spark-submit
                - --master=k8s://https://kubernetes.default.svc
                - --properties-file=/opt/sojourn/conf/spark-defaults.conf
                - --conf=spark.executor.instances=4
                - --conf=spark.kubernetes.container.image=$(IMAGE)
                - --conf=spark.kubernetes.namespace=$(NAMESPACE)
                # The executors then go when this pod does.
                - --conf=spark.kubernetes.driver.pod.name=$(POD_NAME)
                - --conf=spark.driver.host=$(POD_IP)
                - --class=sojourn.driver.Main
                - local:///opt/sojourn/sojourn.jar
                - steady
                - hdfs://namenode:8020/models/kanban.pepa
                - --store=hdfs://namenode:8020/stores/kanban
                - --output=hdfs://namenode:8020/results/kanban.json
