<configuration>
  <contextListener class="ch.qos.logback.classic.jul.LevelChangePropagator"/>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <charset>UTF-8</charset>
      <!-- Control characters are masked, so that no name or device's answer can forge a line. -->
      <pattern>%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level %logger{0}: %replace(%msg){'[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]', '?'}%n</pattern>
    </encoder>
  </appender>
  <logger name="io.lockstep" level="${LOCKSTEP_LOG_LEVEL:-INFO}"/>
  <!-- Its errors are stack traces of what a node goes on to explain in one line. -->
  <logger name="org.apache.ratis" level="${LOCKSTEP_LIBRARY_LOG_LEVEL:-OFF}"/>
  <!-- Atomix logs under the name of our subclass. -->
  <logger name="io.lockstep.atomix.AtomixRaft" level="${LOCKSTEP_LIBRARY_LOG_LEVEL:-ERROR}"/>
  <root level="${LOCKSTEP_LIBRARY_LOG_LEVEL:-ERROR}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
