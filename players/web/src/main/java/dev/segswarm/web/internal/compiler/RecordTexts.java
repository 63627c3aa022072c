package dev.segswarm.web.internal.compiler;

import org.teavm.model.BasicBlock;
import org.teavm.model.ClassHolder;
import org.teavm.model.ClassHolderTransformer;
import org.teavm.model.ClassHolderTransformerContext;
import org.teavm.model.Instruction;
import org.teavm.model.InvokeDynamicInstruction;
import org.teavm.model.MethodDescriptor;
import org.teavm.model.MethodHolder;
import org.teavm.model.instructions.StringConstantInstruction;

/**
 * Shortens the {@code toString} that javac gives a record. Nothing in a page shows it, but TeaVM
 * keeps the method of every object, with the names of all fields.
 */
final class RecordTexts implements ClassHolderTransformer {
  @Override
  public void transformClass(ClassHolder type, ClassHolderTransformerContext context) {
    MethodHolder method = type.getMethod(new MethodDescriptor("toString", String.class));
    if (method == null || method.getProgram() == null) {
      return;
    }
    for (BasicBlock block : method.getProgram().getBasicBlocks()) {
      for (Instruction instruction : block) {
        if (instruction instanceof InvokeDynamicInstruction call
            && call.getBootstrapMethod().getClassName().equals("java.lang.runtime.ObjectMethods")) {
          StringConstantInstruction text = new StringConstantInstruction();
          text.setConstant("a record");
          text.setReceiver(call.getReceiver());
          call.replace(text);
        }
      }
    }
  }
}
