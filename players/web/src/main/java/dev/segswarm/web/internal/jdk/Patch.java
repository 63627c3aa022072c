package dev.segswarm.web.internal.jdk;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a static method that, in the script, takes the place of the method of the same name and
 * signature, or is added if there is none. Its first parameter is the receiver.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Patch {
  /** For a static method, which has no receiver: the name of its class. */
  String staticIn() default "";
}
