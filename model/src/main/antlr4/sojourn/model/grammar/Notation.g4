// PEPA, and the expressions that every language shares. A file is parsed one statement at a time,
// so that its size costs no memory and one mistake does not hide the next.
grammar Notation;

// A NAME that starts with a small letter. Case is Java's to decide, for every script.
tokens { LOWER }

loneExpression : expression EOF ;

definition
  : ( MEASURE measure=name IS expression
    | HASH? constant=(LOWER | MEASURE) IS expression
    | HASH? defined=processName parameters? IS (process | expression)
    ) SEMICOLON EOF
  ;

systemEquation : process SEMICOLON? EOF ;

parameters : OPEN name (COMMA name)* CLOSE ;

// Processes, from the loosest operator to the tightest.

process : cooperation (PLUS cooperation)* ;

cooperation : prefixed (cooperator prefixed)* ;

cooperator : OR | LESS (STAR | actions)? GREATER ;

prefixed : step* atom suffix* ;

step
  : OPEN action COMMA rate=expression CLOSE DOT
  | OPEN_SQUARE guard=expression CLOSE_SQUARE
  ;

atom : processName arguments? | OPEN process CLOSE ;

suffix
  : SLASH (OPEN_CURLY actions? CLOSE_CURLY | LESS actions? GREATER)
  | OPEN_SQUARE copies=expression
    ( COMMA OPEN_CURLY actions? CLOSE_CURLY CLOSE_SQUARE
    | CLOSE_SQUARE (OPEN_SQUARE actions? CLOSE_SQUARE)?
    )
  ;

actions : action (COMMA action)* ;

action : NAME | LOWER | QUOTED | MEASURE | IF | THEN | ELSE ;

processName : NAME | QUOTED ;

// Expressions, likewise. Chains are loops, so that a long one is not a deep one.

expression : IF expression THEN expression ELSE expression | disjunction ;

disjunction : conjunction (OR conjunction)* ;

conjunction : comparison (AND comparison)* ;

comparison : sum (relation=(LESS | AT_MOST | GREATER | AT_LEAST | EQUAL | UNEQUAL) sum)? ;

sum : product (operators+=(PLUS | MINUS) product)* ;

product : factor (operators+=(STAR | SLASH) factor)* ;

factor
  : signs+=(PLUS | MINUS | NOT)*
    (NUMBER | TOP | name (arguments | (DOT name)*) | OPEN expression CLOSE)
  ;

arguments : OPEN expression (COMMA expression)* CLOSE ;

name : NAME | LOWER | QUOTED | MEASURE ;

IF : 'if' ;
THEN : 'then' ;
ELSE : 'else' ;
MEASURE : 'measure' ;
TOP : '\\top' | '\u22A4' ;

IS : '=' | ':=' ;
HASH : '#' ;
SEMICOLON : ';' ;
COMMA : ',' ;
DOT : '.' ;
OPEN : '(' ;
CLOSE : ')' ;
OPEN_SQUARE : '[' ;
CLOSE_SQUARE : ']' ;
OPEN_CURLY : '{' ;
CLOSE_CURLY : '}' ;
PLUS : '+' ;
MINUS : '-' | '\u2212' ;
STAR : '*' ;
SLASH : '/' ;
LESS : '<' ;
AT_MOST : '<=' ;
GREATER : '>' ;
AT_LEAST : '>=' ;
EQUAL : '==' ;
UNEQUAL : '!=' ;
AND : '&&' ;
OR : '||' ;
NOT : '!' ;

NUMBER : NUMERAL ;
BAD_NUMBER : NUMERAL (LETTER | '.' [0-9]) (LETTER | [0-9])* ;
NAME : LETTER (LETTER | [0-9'])* ;
QUOTED : '"' ~["\n]+ '"' ;

PERCENT_COMMENT : '%' ~[\n]* ;
COMMENT : '//' ~[\n]* | '/*' .*? '*/' ;
OPEN_COMMENT : '/*' ;
SPACE : [ \t\r\n\f\u00A0\uFEFF]+ -> skip ;
STRAY : . ;

fragment NUMERAL : ([0-9]+ ('.' [0-9]*)? | '.' [0-9]+) ([eE] [+\-]? [0-9]+)? ;

// Whole blocks of scripts: Unicode's exact letter class takes too long to load.
fragment LETTER
  : [A-Za-z_\u00AA\u00B5\u00BA\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u2080-\u209C\u2100-\u214F]
  | [\u2C00-\u2DFF\u3005\u3040-\uD7FF\uF900-\uFDFF\u{10000}-\u{1EFFF}\u{20000}-\u{3FFFF}]
  ;
