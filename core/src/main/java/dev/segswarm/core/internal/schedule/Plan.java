package dev.segswarm.core.internal.schedule;

import java.util.List;

/**
 * The outcome of one pass.
 *
 * @param actions to be carried out in order
 * @param nextPassAt when to plan again if nothing else happens
 * @param lacksSupply the neighbours do not have what is needed, so others should be tried
 * @param successor the scheduler to use for the next pass
 */
public record Plan(
    List<Action> actions, long nextPassAt, boolean lacksSupply, Scheduler successor) {}
