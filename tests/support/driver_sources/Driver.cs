// System.Text.RegularExpressions behind the protocol of ../drivers.py.
using System;
using System.Collections.Generic;
using System.Text;
using System.Text.RegularExpressions;

class Driver {
    static string Decoded(string field) {
        var data = new byte[field.Length / 2];
        for (int at = 0; at < data.Length; at++) data[at] = Convert.ToByte(field.Substring(2 * at, 2), 16);
        return Encoding.UTF8.GetString(data);
    }

    static int Characters(string text, int units) {
        int count = units;
        for (int at = 0; at < units; at++) if (char.IsLowSurrogate(text[at])) count--;
        return count;
    }

    static string Span(string text, Group group) {
        if (!group.Success) return "null";
        return "[" + Characters(text, group.Index) + "," + Characters(text, group.Index + group.Length) + "]";
    }

    static string Find(Regex regex, string mode, string text) {
        var spans = new List<string>();
        Match match = regex.Match(text);
        if (mode == "all") {
            for (; match.Success; match = match.NextMatch()) spans.Add(Span(text, match));
        } else if (match.Success) {
            int[] numbers = regex.GetGroupNumbers();
            for (int number = 0; number <= numbers[numbers.Length - 1]; number++)
                spans.Add(Span(text, match.Groups[number]));
        }
        return spans.Count == 0 ? "null" : "[" + string.Join(",", spans.ToArray()) + "]";
    }

    static string Answer(string[] fields) {
        var options = RegexOptions.CultureInvariant;
        foreach (char letter in fields[1]) options |= (RegexOptions)(1 << "imn-sx".IndexOf(letter));
        string mode = fields[0], pattern = Decoded(fields[2]);
        Regex regex;
        try {
            regex = new Regex(pattern, options);
        } catch (ArgumentException) {
            return "null";
        }
        if (mode == "match") regex = new Regex(@"\A(?:" + pattern + ")", options);
        if (mode == "fullmatch") regex = new Regex(@"\A(?:" + pattern + @")\z", options);
        var found = new List<string>();
        for (int at = 3; at < fields.Length; at++) {
            try {
                found.Add(Find(regex, mode, Decoded(fields[at])));
            } catch (Exception error) {
                found.Add("\"" + error.GetType().Name + "\"");
            }
        }
        return "[" + string.Join(",", found.ToArray()) + "]";
    }

    static void Main() {
        for (string line; (line = Console.ReadLine()) != null; )
            Console.WriteLine(Answer(line.Split(new[] { ',' })));
    }
}
