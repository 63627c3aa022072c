package dev.segswarm.acceptance.support;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Marks tests that use every interface they find, and so run only inside scripts/isolate. */
@Target({ElementType.TYPE, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfEnvironmentVariable(
    named = "SEGSWARM_ISOLATED",
    matches = "1",
    disabledReason = "this system allows no network namespace")
public @interface Isolated {}
