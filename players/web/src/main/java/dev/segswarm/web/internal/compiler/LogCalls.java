package dev.segswarm.web.internal.compiler;

import dev.segswarm.web.internal.jdk.PageLog;
import org.slf4j.Logger;
import org.teavm.model.BasicBlock;
import org.teavm.model.ClassHolder;
import org.teavm.model.ClassHolderTransformer;
import org.teavm.model.ClassHolderTransformerContext;
import org.teavm.model.Instruction;
import org.teavm.model.MethodHolder;
import org.teavm.model.MethodReference;
import org.teavm.model.ValueType;
import org.teavm.model.instructions.EmptyInstruction;
import org.teavm.model.instructions.GetFieldInstruction;
import org.teavm.model.instructions.IntegerConstantInstruction;
import org.teavm.model.instructions.InvocationType;
import org.teavm.model.instructions.InvokeInstruction;
import org.teavm.model.instructions.NullConstantInstruction;
import org.teavm.model.instructions.PutFieldInstruction;

/** Leaves SLF4J out: warnings and errors go to {@link PageLog}, and other messages are dropped. */
final class LogCalls implements ClassHolderTransformer {
  @Override
  public void transformClass(ClassHolder type, ClassHolderTransformerContext context) {
    for (MethodHolder method : type.getMethods()) {
      if (type.getName().startsWith("dev.segswarm.") && method.getProgram() != null) {
        for (BasicBlock block : method.getProgram().getBasicBlocks()) {
          for (Instruction instruction : block) {
            if (instruction instanceof InvokeInstruction call
                && call.getMethod().getClassName().startsWith("org.slf4j.")) {
              redirect(call);
            } else if (instruction instanceof PutFieldInstruction put
                && isLogger(put.getFieldType())) {
              put.replace(new EmptyInstruction());
            } else if (instruction instanceof GetFieldInstruction get
                && isLogger(get.getFieldType())) {
              InvokeInstruction shared = new InvokeInstruction();
              shared.setType(InvocationType.SPECIAL);
              shared.setMethod(new MethodReference(PageLog.class, "logger", Logger.class));
              shared.setReceiver(get.getReceiver());
              get.replace(shared);
            }
          }
        }
      }
    }
  }

  private static boolean isLogger(ValueType type) {
    return type.isObject(Logger.class);
  }

  private static void redirect(InvokeInstruction call) {
    String name = call.getMethod().getName();
    if (name.equals("warn") || name.equals("error")) {
      call.setInstance(null);
      call.setType(InvocationType.SPECIAL);
      call.setMethod(
          new MethodReference(PageLog.class.getName(), "warn", call.getMethod().getSignature()));
    } else if (call.getReceiver() == null) {
      call.replace(new EmptyInstruction());
    } else if (name.endsWith("Enabled")) {
      IntegerConstantInstruction no = new IntegerConstantInstruction();
      no.setReceiver(call.getReceiver());
      call.replace(no);
    } else {
      NullConstantInstruction logger = new NullConstantInstruction();
      logger.setReceiver(call.getReceiver());
      call.replace(logger);
    }
  }
}
