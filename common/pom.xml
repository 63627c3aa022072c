<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.segswarm</groupId>
    <artifactId>segswarm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>segswarm-common</artifactId>
  <description>URLs, JSON, text and units, for segswarm's other modules</description>

  <properties>
    <module.name>dev.segswarm.common</module.name>
    <!-- It has no API. -->
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <!-- It has no public API to document. -->
    <maven.javadoc.skip>true</maven.javadoc.skip>
  </properties>
</project>
