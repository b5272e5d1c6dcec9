import { LIMITS } from "../limits.ts";
import type { Service } from "../routes/service.ts";
import { ENTITY_TYPE } from "./schemas.ts";

const VALUES_SETTING = {
  name: "values",
  label: "Values",
  type: "select",
  default: "merged",
  help_text: "An entity's records may disagree.",
  choices: [
    { value: "merged", name: "The merged record's" },
    { value: "all", name: "Those of all its records" },
  ],
};

/** `base` is the address that the client used, since the service may have several. */
export function manifest({ name, version, access }: Service, base: string) {
  const at = (path: string) => ({ service_url: `${base}/reconcile`, service_path: path });
  return {
    versions: ["0.2"],
    name: `${name} (selfsame)`,
    serviceVersion: version,
    identifierSpace: `${base}/entities/`,
    schemaSpace: `${base}/reconcile/properties`,
    defaultTypes: [ENTITY_TYPE],
    batchSize: LIMITS.batch,
    view: { url: `${base}/#entity/{{id}}` },
    preview: { url: `${base}/reconcile/preview/{{id}}`, width: 430, height: 300 },
    suggest: { entity: at("/suggest/entity"), property: at("/suggest/property"), type: at("/suggest/type") },
    extend: { propose_properties: at("/properties"), property_settings: [VALUES_SETTING] },
    ...(access.token !== undefined && {
      authentication: { type: "apiKey", in: "header", name: "Authorization", description: "Bearer TOKEN" },
    }),
  };
}
