package dev.segswarm.core.internal.schedule;

import static dev.segswarm.core.internal.Nanos.LONG_AGO;

/**
 * Leaves each segment to peers until the time left is what the origin needs, and fetches earlier
 * only when elected to.
 */
public final class DeadlineScheduler implements Scheduler {
  private final Horizon horizon;

  public DeadlineScheduler() {
    this(new Horizon(LONG_AGO));
  }

  private DeadlineScheduler(Horizon horizon) {
    this.horizon = horizon;
  }

  @Override
  public Plan plan(SwarmView view) {
    Horizon reach = horizon.after(view);
    PlanDraft plan = new PlanDraft(view);
    new DeadlinePass(view, plan, reach).run();
    return plan.finish(new DeadlineScheduler(reach));
  }
}
