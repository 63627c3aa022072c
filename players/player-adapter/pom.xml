<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.segswarm</groupId>
    <artifactId>segswarm-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>segswarm-player-adapter</artifactId>
  <description>Turns a manifest and a playhead into the loader's queue</description>

  <properties>
    <module.name>dev.segswarm.player</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-core</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-manifest</artifactId>
    </dependency>
  </dependencies>
</project>
