package io.lockstep.model.gnmi;

import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.ModelData;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Schema;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** Builds the response to a Capabilities call. */
public final class Capabilities {
  public static final String GNMI_VERSION = "0.10.0";

  private Capabilities() {}

  /** Names each version of each implemented module once. */
  public static CapabilityResponse of(CapabilityRequest request, Collection<Schema> schemas)
      throws BadInput {
    return ofModules(
        request,
        schemas.stream()
            .flatMap(schema -> schema.modules().stream())
            .map(Capabilities::model)
            .toList());
  }

  /** Like {@link #of}, from a list of modules, so that the models need not be compiled. */
  public static CapabilityResponse ofModules(CapabilityRequest request, List<ModelData> modules)
      throws BadInput {
    if (request.getExtensionList().stream().anyMatch(Extension::hasDepth)) {
      throw new BadInput("the depth extension belongs in a Get or Subscribe");
    }
    List<ModelData> models =
        modules.stream()
            .distinct()
            .sorted(Comparator.comparing(ModelData::getName).thenComparing(ModelData::getVersion))
            .toList();
    return CapabilityResponse.newBuilder()
        .setGNMIVersion(GNMI_VERSION)
        .addAllSupportedEncodings(RequestRules.ENCODINGS)
        .addAllSupportedModels(models)
        .build();
  }

  private static ModelData model(Schema.ModuleInfo module) {
    return ModelData.newBuilder()
        .setName(module.name())
        .setOrganization(module.organization())
        .setVersion(module.version())
        .build();
  }
}
