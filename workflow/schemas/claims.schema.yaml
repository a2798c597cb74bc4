$schema: https://json-schema.org/draft/2020-12/schema
description: The claims that the audit checks. Every scalar is read as text.
$defs:
  text: &text {type: string, minLength: 1}
  texts: &texts {type: array, items: *text}
  decimal: &decimal {type: string, pattern: '^-?[0-9]*\.?[0-9]+$'}
  common: &common
    id: *text
    where: {<<: *text, description: The place in the paper.}
    equations: {<<: *texts, description: "The numbers of the paper's equations that it rests on."}
    independent_of: {<<: *texts, description: Settings behind the table that this claim does not feel.}
type: object
additionalProperties: false
required: [numbers, statements]
properties:
  numbers:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [id, where, published, table, column]
      properties:
        <<: *common
        name: {<<: *text, description: The number in words and symbols.}
        published: {<<: *decimal, description: The value with exactly the printed digits., not: {pattern: '^-?[0.]+$'}}
        table: {<<: *text, description: Path under results/ without the suffix.}
        rows:
          description: The value, or values, that each named column must have.
          type: object
          additionalProperties: {anyOf: [*text, *texts]}
        column: *text
        take: {description: Which of several rows counts., enum: [min, max]}
  statements:
    type: array
    minItems: 1
    items:
      type: object
      additionalProperties: false
      required: [id, where, says, figures, tables]
      properties:
        <<: *common
        says: {<<: *text, description: "Our paraphrase, which keeps the paper's hedges."}
        check: {<<: *text, description: "module.function in workflow/scripts/audit/checks, if not the id."}
        figures: {<<: *texts, description: Numbers of the figures that show it.}
        tables: {<<: *texts, minItems: 1, description: The check's first arguments.}
        settings: {<<: *texts, description: Config keys whose values are its next arguments.}
        columns: {<<: *texts, description: The columns of those tables that the check judges.}
        numbers: {<<: *texts, description: Ids of the printed numbers behind it. Their values come next.}
        published_values: {type: array, items: *decimal, description: Its last arguments.}
        limit:
          description: Where the claim stops holding.
          type: object
          additionalProperties: false
          required: [found_by, tables]
          properties:
            claimed_for:
              description: >-
                The profiles, and the two ends of each other column, that the paper gives for the claim.
                A counterexample inside them lowers the verdict. An empty mapping means everywhere.
              type: object
              properties: {profile: *texts}
              additionalProperties: {type: array, items: *decimal, minItems: 2, maxItems: 2}
            found_by: {<<: *text, description: module.function in workflow/scripts/audit/limits.}
            tables: {<<: *texts, minItems: 1, description: Its first arguments.}
            settings: {<<: *texts, description: Config keys whose values are its last arguments.}
