/** In SQL: a JSON value as the key that a device compares and sorts it by. */
export interface KeySql {
  /** 0 for null, 1 for a number or a boolean, 2 for text or a date, and 3 for a list or an object. Null if in doubt. */
  readonly rank: string;
  /** Null unless the rank is 1. */
  readonly number: string;
  /** Null unless the value is a string. */
  readonly text: string;
}

// Past these, a cast could overflow.
const USUAL_NUMBER = `'^-?[0-9]{1,30}([.][0-9]{1,30})?([eE][+-]?[0-9]{1,2})?$'`;
const USUAL_TAG = `'^~(~|t[0-9-]{10}T[0-9:]{8}[.][0-9]{3}Z$)'`;

/** `absent` is the rank of a value that is not there. */
export function keySql(json: string, absent: '0' | 'null' = '0'): KeySql {
  const raw = `(${json} #>> '{}')`;
  const type = `coalesce(json_typeof(${json}), 'absent')`;
  return {
    rank: `case ${type} when 'absent' then ${absent} when 'null' then 0 when 'boolean' then 1
      when 'number' then case when ${raw} ~ ${USUAL_NUMBER} then 1 end
      when 'string' then case when ${raw} not like '~%' or ${raw} ~ ${USUAL_TAG} then 2 end else 3 end`,
    number: `case ${type} when 'boolean' then (${raw} = 'true')::int::float8
      when 'number' then case when ${raw} ~ ${USUAL_NUMBER} then ${raw}::float8 end end`,
    text: `(case ${type} when 'string' then ${raw} end collate "C")`,
  };
}
