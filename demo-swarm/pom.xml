<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.segswarm</groupId>
    <artifactId>segswarm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>segswarm-demo-swarm</artifactId>
  <description>Swarms in one process: the demo, the simulator and the test fixture</description>

  <properties>
    <module.name>dev.segswarm.demo</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-player-adapter</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-tracker-server</artifactId>
      <exclusions>
        <!-- A test swarm's tracker is a single node. Only a cluster needs the Redis client. -->
        <exclusion>
          <groupId>io.lettuce</groupId>
          <artifactId>lettuce-core</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>
</project>
