# Sojourn on Spark's own image, for Kubernetes. From the project's root:
#   docker build -f deploy/Dockerfile -t sojourn .
ARG SPARK_IMAGE=apache/spark:3.5.10-java17

FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip=true package

FROM ${SPARK_IMAGE}
COPY --from=build /src/driver/target/sojourn.jar /opt/sojourn/
COPY conf /opt/sojourn/conf
COPY examples /opt/sojourn/examples
