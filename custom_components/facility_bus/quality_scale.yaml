# The project's own assessment. No tier has been awarded.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: The wired buses are polled many times a second, since wall switches must show at once.
  brands:
    status: done
    comment: The icon is in the integration's brand folder.
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: done
    comment: The clients are bundled. The three requirements are open source and on PyPI.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: It has no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: Signs, and a CC500 that answers nothing, can only have their port opened.
  test-before-setup:
    status: done
    comment: With the same two exceptions.
  unique-config-entry:
    status: done
    comment: The devices have no serial numbers, so entries are told apart by line and unit ID.

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: done
    comment: Pick lists and the link's counts stay available, since they live in Home Assistant.
  integration-owner:
    status: todo
    comment: The project has no public address or code owner yet.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: None of the protocols has authentication.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: exempt
    comment: The manuals describe no way in which a gateway announces itself.
  discovery-update-info:
    status: exempt
    comment: There is no discovery.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: done
    comment: Modules and tags appear by themselves. Boards take a scan, and signs cannot be asked.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: done
    comment: A unit that has left can be deleted from its device page.

  # Platinum
  async-dependency:
    status: done
    comment: openpyxl is synchronous, and runs in the executor.
  inject-websession:
    status: exempt
    comment: It makes no HTTP requests.
  strict-typing: done
