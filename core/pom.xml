<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.segswarm</groupId>
    <artifactId>segswarm-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>segswarm-core</artifactId>
  <description>Decides which segment comes from where, and when</description>

  <properties>
    <module.name>dev.segswarm.core</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-segment-storage</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-tracker-client</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.segswarm</groupId>
      <artifactId>segswarm-peer-transport</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.httpcomponents.client5</groupId>
      <artifactId>httpclient5</artifactId>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
        <filtering>true</filtering>
      </resource>
    </resources>
  </build>
</project>
