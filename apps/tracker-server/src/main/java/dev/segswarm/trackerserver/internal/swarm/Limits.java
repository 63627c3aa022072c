package dev.segswarm.trackerserver.internal.swarm;

/** What one node accepts. {@code TrackerServer.Builder} describes each. */
public record Limits(
    int messageBytes,
    int offersPerAnnounce,
    int swarmsPerSocket,
    int messagesPerSecond,
    int connections,
    int connectionsPerAddress,
    int peers) {}
