package io.lockstep.controller.northbound.service;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.v1.Configuration;
import io.lockstep.api.v1.ConfigurationServiceGrpc;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.view.ConfigurationViews;

/** The configuration service. */
public final class ConfigurationApi extends ConfigurationServiceGrpc.ConfigurationServiceImplBase {
  private final Backend backend;

  public ConfigurationApi(Backend backend) {
    this.backend = backend;
  }

  @Override
  public void getConfiguration(GetConfigurationRequest request, StreamObserver<Configuration> out) {
    backend.serveView(out, access -> ConfigurationViews.of(backend.schemas(), access, request));
  }
}
