<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.segswarm</groupId>
    <artifactId>segswarm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>segswarm-benchmarks</artifactId>
  <description>Benchmarks and the soak; not shipped</description>

  <properties>
    <module.name>dev.segswarm.benchmarks</module.name>
    <unpublished>true</unpublished>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-cli</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
    </dependency>
  </dependencies>
</project>
