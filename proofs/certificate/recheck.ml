(* Reads certificates and gives them to the proved checker. This file is not verified, so it only
   copies fields, and prints the problem and the bounds from the value that is checked. *)

module C = Checker

let unreadable format = Printf.ksprintf failwith format

(* JSON, without what no certificate has: null, and numbers other than 0, 1, 2 and so on. *)

type json =
  | Bool of bool
  | Int of string
  | Text of string
  | Array of json list
  | Object of (string * json) list

let is_digit c = '0' <= c && c <= '9'
let is_hex c = is_digit c || String.contains "abcdefABCDEF" c

let parse source =
  let at = ref 0 in
  let expected what = unreadable "expected %s at byte %d" what !at in
  let peek () = if !at < String.length source then source.[!at] else '\000' in
  let span test =
    let start = !at in
    while test (peek ()) do incr at done;
    String.sub source start (!at - start) in
  let blanks () = ignore (span (String.contains " \t\r\n")) in
  let skip c = peek () = c && (incr at; true) in
  let next_is c = blanks (); skip c in
  let need c = if not (next_is c) then expected (Printf.sprintf "'%c'" c) in
  let hex () = if is_hex (peek ()) then (incr at; source.[!at - 1]) else expected "a hex digit" in
  let rec text parts =
    let parts = span (fun c -> c >= ' ' && c <> '"' && c <> '\\') :: parts in
    if skip '"' then String.concat "" (List.rev parts)
    else if not (skip '\\') then expected "the end of the string"
    else if skip '/' then text ("/" :: parts)
    else if skip 'u' && skip '0' && skip '0' then
      let code = int_of_string ("0x" ^ String.init 2 (fun _ -> hex ())) in
      text (String.make 1 (Char.chr code) :: parts)
    else expected "a character of a name or a number" in
  let items close item =
    let rec more found =
      let found = item () :: found in
      if next_is ',' then more found else (need close; List.rev found) in
    if next_is close then [] else more [] in
  let rec value depth () =
    let field () = need '"'; let name = text [] in need ':'; (name, value (depth + 1) ()) in
    if depth > 8 then expected "less nesting"
    else if next_is '"' then Text (text [])
    else if skip '[' then Array (items ']' (value (depth + 1)))
    else if skip '{' then Object (items '}' field)
    else if skip '0' then Int "0"
    else if is_digit (peek ()) then Int (span is_digit)
    else match span (fun c -> 'a' <= c && c <= 'z') with
      | "true" -> Bool true
      | "false" -> Bool false
      | _ -> expected "a string, a list, an object, true, false or a count" in
  let json = value 0 () in
  blanks ();
  if !at < String.length source then expected "the end of the file" else json

(* The fields. *)

let fields names = function
  | Object found when List.sort compare (List.map fst found) = List.sort compare names ->
      fun name -> List.assoc name found
  | _ -> unreadable "expected an object with just these fields, once each: %s"
           (String.concat ", " names)

let list item = function
  | Array items -> List.rev (List.rev_map item items)
  | _ -> unreadable "expected a list"

let count = function
  | Int digits when String.length digits <= 3 ->
      let rec unary n = if n = 0 then C.O else C.S (unary (n - 1)) in
      unary (int_of_string digits)
  | _ -> unreadable "expected a deadline or an arrival: a JSON integer below 1000"

let number = function
  | Text text when String.length text <= 2500 ->
      let bad () = unreadable "%S is not a number" text in
      let whole s =
        if s <> "" && String.for_all is_digit s then Z.of_string_base 10 s else bad () in
      let signed read s =
        let rest () = String.sub s 1 (String.length s - 1) in
        if String.starts_with ~prefix:"-" s then Q.neg (read (rest ())) else read s in
      let integer s = Q.of_bigint (whole s) in
      let ten n = Q.of_bigint (Z.pow (Z.of_int 10) n) in
      let decimal s = match String.split_on_char '.' s with
        | [units] -> integer units
        | [units; places] ->
            Q.add (integer units) (Q.div (integer places) (ten (String.length places)))
        | _ -> bad () in
      let power s =
        let n = Q.num (match String.split_on_char '+' s with
          | [""; digits] -> integer digits
          | _ -> signed integer s) in
        if Z.gt (Z.abs n) (Z.of_int 2500) then unreadable "the exponent of %S is past 2500" text
        else if Z.sign n < 0 then Q.inv (ten (- Z.to_int n)) else ten (Z.to_int n) in
      let unsigned s =
        match String.split_on_char '/' s, String.split_on_char 'e' (String.lowercase_ascii s) with
        | [top; bottom], _ when Z.sign (whole bottom) > 0 -> Q.make (whole top) (whole bottom)
        | [_], [digits] -> decimal digits
        | [_], [digits; exponent] -> Q.mul (decimal digits) (power exponent)
        | _ -> bad () in
      let x = signed unsigned text in
      { C.qnum = Q.num x; qden = Q.den x }
  | _ -> unreadable "expected a number: a string of at most 2500 characters"

let pair json = match list number json with
  | [low; high] -> (low, high)
  | _ -> unreadable "expected two numbers, for the lower and the upper bound"

let cost_piece json = match list number json with
  | [cost_from; cost_to; cost_a; cost_b; cost_c] -> { C.cost_from; cost_to; cost_a; cost_b; cost_c }
  | _ -> unreadable "expected five numbers in a piece of costs"

let rule_piece json = match list number json with
  | [rule_from; rule_to; rule_slope; rule_intercept] ->
      { C.rule_from; rule_to; rule_slope; rule_intercept }
  | _ -> unreadable "expected four numbers in a piece of policy"

let cost_entry json =
  let field = fields ["after_request"; "recent"; "pieces"] json in
  { C.cost_after_request =
      (match field "after_request" with Bool b -> b | _ -> unreadable "expected true or false");
    cost_recent = list count (field "recent");
    cost_pieces = list cost_piece (field "pieces") }

let rule_entry json =
  let field = fields ["arrival"; "recent"; "pieces"] json in
  { C.rule_arrival = count (field "arrival");
    rule_recent = list count (field "recent");
    rule_pieces = list rule_piece (field "pieces") }

let size json =
  let field = fields ["size"; "share"] json in
  (number (field "size"), number (field "share"))

let waitings = ["fixed", C.CertFixed; "linear", C.CertLinear; "quadratic", C.CertQuadratic]

let certificate json =
  let has field = match json with Object found -> List.mem field found | _ -> false in
  if not (has ("format", Text "deferlab-certificate")) then unreadable "not a deferlab certificate";
  if not (has ("version", Int "1")) then unreadable "only version 1 of the format is known";
  let field = fields
    ["format"; "version"; "problem"; "average_cost_bounds"; "busy_offsets"; "costs"; "policy"]
    json in
  let problem = fields
    ["p_after_idle"; "p_after_busy"; "sizes"; "deadline"; "waiting"; "d"] (field "problem") in
  let cert_low, cert_high = pair (field "average_cost_bounds") in
  let cert_low_offset, cert_high_offset = pair (field "busy_offsets") in
  { C.cert_after_idle = number (problem "p_after_idle");
    cert_after_busy = number (problem "p_after_busy");
    cert_sizes = list size (problem "sizes");
    cert_deadline = count (problem "deadline");
    cert_waiting = (match problem "waiting" with
      | Text name when List.mem_assoc name waitings -> List.assoc name waitings
      | _ -> unreadable "expected fixed, linear or quadratic for waiting");
    cert_price = number (problem "d");
    cert_low; cert_high; cert_low_offset; cert_high_offset;
    cert_costs = list cost_entry (field "costs");
    cert_policy = list rule_entry (field "policy") }

(* The command. *)

let describe (c : C.certificate) =
  let fraction (x : C.q) = Q.make x.qnum x.qden in
  let exact x = Q.to_string (fraction x) in
  let bound x = Printf.sprintf "%s (about %.15g)" (exact x) (Q.to_float (fraction x)) in
  let rec slots = function C.O -> 0 | C.S n -> 1 + slots n in
  let size (size, share) = exact size ^ " with the share " ^ exact share in
  List.iter (fun (name, text) -> Printf.printf "  %-13s %s\n" name text)
    [ "p_after_idle", exact c.cert_after_idle;
      "p_after_busy", exact c.cert_after_busy;
      "sizes", String.concat ", " (List.map size c.cert_sizes);
      "deadline", string_of_int (slots c.cert_deadline);
      "waiting", fst (List.find (fun (_, kind) -> kind = c.cert_waiting) waitings);
      "d", exact c.cert_price;
      "low", bound c.cert_low;
      "high", bound c.cert_high ]

let read path =
  let channel = open_in_bin path and contents = Buffer.create 65536 in
  Fun.protect ~finally:(fun () -> close_in channel) @@ fun () ->
  try
    while Buffer.length contents <= 256 * 1024 * 1024 do
      Buffer.add_channel contents channel 65536
    done;
    unreadable "the file is larger than 256 MB"
  with End_of_file -> Buffer.contents contents

let check path =
  let give_up why = Printf.eprintf "error: %s: %s\n%!" path why; 2 in
  try
    let c = certificate (parse (read path)) in
    let accepted = C.accepts c in
    Printf.printf "%s: %s\n" path (if accepted then "accepted" else "REJECTED, and proves nothing");
    describe c;
    flush stdout;
    if accepted then 0 else 1
  with
  | Failure why | Sys_error why -> give_up why
  | Stack_overflow -> give_up "the stack is too small for this file; raise it with ulimit -s"
  | Out_of_memory -> give_up "out of memory"

let () =
  (* Each minor collection scans the whole stack, which is as deep as a function has pieces. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 4 * 1024 * 1024 };
  let paths = List.tl (Array.to_list Sys.argv) in
  exit (List.fold_left (fun worst path -> max worst (check path)) 0 paths)
