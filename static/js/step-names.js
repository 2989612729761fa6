/** Steps match whatever their case and spacing, as `name_key` has it on the server. */
export const nameKey = (name) => name.normalize("NFKC").trim().toLowerCase().split(/\s+/).join(" ");
