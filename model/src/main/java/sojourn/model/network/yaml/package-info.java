/** Reads queueing networks from YAML. Start at {@link sojourn.model.network.yaml.YamlNetwork}. */
package sojourn.model.network.yaml;
