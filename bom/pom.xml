<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <!-- No parent, whose choice of third-party versions would be forced on whoever imports this. -->
  <groupId>dev.segswarm</groupId>
  <artifactId>segswarm-bom</artifactId>
  <version>0.1.0</version>
  <packaging>pom</packaging>
  <description>Keeps segswarm's libraries at one version</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-segment-storage</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-tracker-client</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-peer-transport</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-manifest</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-player-adapter</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-gateway</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-tracker-server</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segswarm</groupId>
        <artifactId>segswarm-demo-swarm</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
