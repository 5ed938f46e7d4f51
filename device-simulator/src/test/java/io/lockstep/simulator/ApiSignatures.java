package io.lockstep.simulator;

import static java.util.stream.Collectors.joining;

import com.google.common.reflect.ClassPath;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import io.lockstep.model.Limits;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Regex;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.yang.DemoModel;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.YangCompiler;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists the signatures of the public API as this build has them, by type. */
final class ApiSignatures {
  /** Users need these classes of config-model, though no signature of the simulator names them. */
  private static final List<Class<?>> MODEL_CLASSES =
      List.of(
          DemoModel.class,
          Limits.class,
          ModelFiles.class,
          TextPaths.class,
          Trees.class,
          YangCompiler.class);

  /** Reachable from a string type's patterns, but internal: only the YANG compiler creates one. */
  private static final Class<?> PATTERN_ENGINE = Regex.class;

  /** Matches the name of a class of config-model, up to its top-level class. */
  private static final Pattern MODEL_CLASS = Pattern.compile("\\bmodel(\\.\\w+)+");

  private final SortedMap<String, SortedSet<String>> membersByType = new TreeMap<>();

  private ApiSignatures() {}

  static SortedMap<String, SortedSet<String>> current()
      throws IOException, ReflectiveOperationException {
    ApiSignatures api = new ApiSignatures();
    ClassPath classes = ClassPath.from(Fleet.class.getClassLoader());
    for (ClassPath.ClassInfo found : classes.getTopLevelClassesRecursive("io.lockstep.api")) {
      if (found.getName().endsWith("Proto")) {
        api.addFile((FileDescriptor) found.load().getMethod("getDescriptor").invoke(null));
      }
    }
    for (ClassPath.ClassInfo found : classes.getTopLevelClasses("io.lockstep.simulator")) {
      Class<?> type = found.load();
      boolean isTestClass = !type.getProtectionDomain().equals(Fleet.class.getProtectionDomain());
      if (!isTestClass) {
        api.addClass(type);
      }
    }
    for (Class<?> type : MODEL_CLASSES) {
      api.addClass(type);
    }
    return api.membersByType;
  }

  private Set<String> membersOf(String type) {
    return membersByType.computeIfAbsent(type, unused -> new TreeSet<>());
  }

  /** The generated classes follow from the descriptors, which are far shorter to list. */
  private void addFile(FileDescriptor file) {
    Set<String> members = membersOf("file " + file.getName());
    members.add("java_package " + file.getOptions().getJavaPackage());
    members.add("java_outer_classname " + file.getOptions().getJavaOuterClassname());
    members.add("java_multiple_files " + file.getOptions().getJavaMultipleFiles());
    file.getMessageTypes().forEach(this::addMessage);
    file.getEnumTypes().forEach(this::addEnum);
    file.getServices().forEach(this::addService);
  }

  private void addMessage(Descriptor message) {
    Set<String> members = membersOf("message " + message.getFullName() + in(message.getFile()));
    for (FieldDescriptor field : message.getFields()) {
      members.add(label(field) + type(field) + " " + field.getName() + " = " + field.getNumber());
    }
    message.getNestedTypes().forEach(this::addMessage);
    message.getEnumTypes().forEach(this::addEnum);
  }

  private void addEnum(EnumDescriptor type) {
    Set<String> members = membersOf("enum " + type.getFullName() + in(type.getFile()));
    type.getValues().forEach(value -> members.add(value.getName() + " = " + value.getNumber()));
  }

  private void addService(ServiceDescriptor service) {
    Set<String> members = membersOf("service " + service.getFullName() + in(service.getFile()));
    for (MethodDescriptor call : service.getMethods()) {
      String request =
          (call.isClientStreaming() ? "stream " : "") + call.getInputType().getFullName();
      String response =
          (call.isServerStreaming() ? "stream " : "") + call.getOutputType().getFullName();
      members.add(call.getName() + "(" + request + ") returns " + response);
    }
  }

  private static String in(FileDescriptor file) {
    return " in " + file.getOptions().getJavaPackage();
  }

  private static String label(FieldDescriptor field) {
    if (field.getRealContainingOneof() != null) {
      return "oneof " + field.getRealContainingOneof().getName() + " ";
    }
    if (field.isRepeated()) {
      return "repeated ";
    }
    return field.getContainingOneof() != null ? "optional " : "";
  }

  private static String type(FieldDescriptor field) {
    return switch (field.getType()) {
      case MESSAGE -> field.getMessageType().getFullName();
      case ENUM -> field.getEnumType().getFullName();
      default -> field.getType().name().toLowerCase(Locale.ROOT);
    };
  }

  /** Adds a public class, its nested classes, and the classes that their signatures expose. */
  private void addClass(Class<?> type) throws ClassNotFoundException {
    String heading = (type.isInterface() ? "interface " : "class ") + type.getName();
    if (!Modifier.isPublic(type.getModifiers())
        || type == PATTERN_ENGINE
        || membersByType.containsKey(heading)) {
      return;
    }
    Set<String> members = membersOf(heading);
    if (type.getSuperclass() != null && type.getSuperclass() != Object.class) {
      members.add("extends " + name(type.getGenericSuperclass()));
    }
    for (Type parent : type.getGenericInterfaces()) {
      members.add("implements " + name(parent));
    }
    for (Field field : type.getDeclaredFields()) {
      if (Modifier.isPublic(field.getModifiers())) {
        members.add(
            staticOrNot(field.getModifiers())
                + name(field.getGenericType())
                + " "
                + field.getName());
      }
    }
    for (Constructor<?> constructor : type.getConstructors()) {
      members.add("new" + parametersAndThrows(constructor));
    }
    for (Method method : type.getDeclaredMethods()) {
      if (Modifier.isPublic(method.getModifiers())
          && !method.isSynthetic()
          && !isImplicit(method)) {
        members.add(
            staticOrNot(method.getModifiers())
                + name(method.getGenericReturnType())
                + " "
                + method.getName()
                + parametersAndThrows(method));
      }
    }
    for (Class<?> nested : type.getDeclaredClasses()) {
      addClass(nested);
    }
    Matcher exposed = MODEL_CLASS.matcher(String.join(" ", members));
    while (exposed.find()) {
      addClass(Class.forName("io.lockstep." + exposed.group()));
    }
  }

  private static boolean isImplicit(Method method) {
    return switch (method.getName()) {
      case "equals", "hashCode", "toString" -> true;
      case "values", "valueOf" -> method.getDeclaringClass().isEnum();
      default -> false;
    };
  }

  private static String staticOrNot(int modifiers) {
    return Modifier.isStatic(modifiers) ? "static " : "";
  }

  private static String parametersAndThrows(Executable code) {
    String thrown = names(code.getGenericExceptionTypes());
    return "("
        + names(code.getGenericParameterTypes())
        + ")"
        + (thrown.isEmpty() ? "" : " throws " + thrown);
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(ApiSignatures::name).collect(joining(", "));
  }

  private static String name(Type type) {
    return type.getTypeName().replaceAll("\\b(java\\.lang|java\\.util|io\\.lockstep)\\.", "");
  }
}
