using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Unembed.Core.Tests.Exports;
using Unembed.Core.Tests.Layers;
using Unembed.Policies;
using Unembed.Text;
using static Unembed.Core.Tests.Layers.Values;

namespace Unembed.Core.Tests.Guards;

/// <summary>
/// In a template, <c>HTML</c> holds a picture. <c>BYTES</c>, <c>CHARS</c>, <c>UNITS</c> and <c>HEX</c> count it,
/// <c>MD5</c> is its hash, and <c>MAC</c> and <c>SIG</c> sign it in hex and in base64. <c>ARMOUR</c> is a
/// signature of PGP, and <c>COMMIT</c> the hash of something else.
/// </summary>
public sealed partial class ValueGuardTests
{
    private const string Html = "<p>Grüße 😀</p><img src='@URI'@ATTRS>";

    private static readonly long? PayloadBytes = Picture.Uri.Split(',')[1].TrimEnd('=').Length;

    [Theory]
    [InlineData("BYTES:HTML,")]
    [InlineData("CHARS:HTML,")]
    [InlineData("UNITS#HTML")]
    [InlineData("2:hi,BYTES:HTML,3:abc,")]
    [InlineData("d5:page1BYTES:HTML1:ni5e5:title2:hie")]
    [InlineData("*2\r\n$BYTES\r\nHTML\r\n+OK\r\n")]
    [InlineData("HTTP/1.1 200 OK\r\nContent-Length: BYTES\r\nServer: x\r\n\r\nHTML")]
    [InlineData("Content-Length: BYTES\r\n\r\nHTMLContent-Length: 2\r\n\r\n{}")]
    [InlineData("4\r\n<hr>\r\nHEX\r\nHTML\r\n2\r\nhi\r\n0\r\n\r\n")]
    [InlineData("VALUE key 0 BYTES\r\nHTML\r\nEND\r\n")]
    [InlineData("00000BYTESHTML")]
    [InlineData("string(BYTES) \"HTML\"\n")]
    [InlineData("HTML|CHARS")]
    [InlineData("<div><value length='BYTES'>HTML</value></div>")]
    [InlineData("C:3:\"Box\":[[CHARS|HTML]]")]
    [InlineData("""{"a":["BYTES:HTML,"]}""")]
    [InlineData("""{"length":BYTES,"body":"HTML"}""")]
    [InlineData("K 4\nbody\nV BYTES\nHTML\nEND\n")]
    [InlineData("K 4\nbody\nV BYTES\nHTML\nK 1\na\nV 1\nb\nPROPS-END\n")]
    public Task Value_ThatANumberCounts_Stays(string template) => AssertStaysAsync(template, "counted-value");

    [Theory]
    [InlineData("MACHTML")]
    [InlineData("MAC:HTML")]
    [InlineData("sha256=MAC|HTML")]
    [InlineData("1700000000|SIG|HTML")]
    [InlineData("MD5 HTML")]
    [InlineData("X-Signature: MAC\n\nHTML")]
    [InlineData("HTML--MAC")]
    [InlineData("HTML and words--MAC")]
    [InlineData("HTML:1rXk2P:SIG")]
    [InlineData("HTML&sig=SIG")]
    [InlineData("HTML\nSignature: MAC\n")]
    [InlineData("HTML<!-- hmac: MAC -->")]
    [InlineData("a:1:{i:0;<<HTML >>}MAC")]
    [InlineData("""{"body":"HTML"}.SIG""")]
    [InlineData("""{"data":{"items":[{"body":"HTML"}]},"hmac":"SIG"}""")]
    [InlineData("""{"headers":{"X-Hub-Signature-256":"sha256=MAC"},"body":"HTML"}""")]
    [InlineData("""{"signature":{"alg":"RS256","value":"SIGSIGSIGSIGSIGSIGSIGSIG"},"body":"HTML"}""")]
    [InlineData("""{"body":"HTML","bodyHash":"MAC"}""")]
    [InlineData("""{"body":"HTML","hash":"MD5"}""")]
    [InlineData("""a:2:{s:4:"body";<<HTML >>s:4:"hmac";<<MAC>>}""")]
    [InlineData("""a:2:{s:8:"checksum";i:3735928559;s:4:"body";<<HTML >>}""")]
    [InlineData("""<note><body checksum="MAC"><![CDATA[HTML]]></body></note>""")]
    [InlineData("---\nbody: \"HTML\"\nsignature: MAC\n")]
    [InlineData("array (\n  'signature' => 'MAC',\n  'body' => \"HTML\",\n)")]
    [InlineData("{'body': \"HTML\", 'hmac': 'SIG', 'n': 1}")]
    [InlineData("body=HTML&time=1&hmac=MAC&v=2")]
    [InlineData("POST /hook HTTP/1.1\r\nHost: a\r\nX-Hub-Signature-256: sha256=MAC\r\n\r\nHTML")]
    [InlineData("<message><body>HTML</body><checksum type='sha256'>MAC</checksum></message>")]
    [InlineData("""<div data-state='{"data":{"logo":"@URI"},"checksum":"MAC"}'></div>""")]
    [InlineData("MAC HTML")]
    [InlineData("HTML MAC")]
    [InlineData("HTML\nMAC")]
    [InlineData("HTML\n\nMD5")]
    [InlineData("HTML<!--MD5-->")]
    [InlineData("HTML\n\nChecksum: MD5")]
    [InlineData("HTML\nChecksum: COMMIT")]
    [InlineData("HTML|c669e32871c84d336e67")]
    [InlineData("c669e32871c84d33:HTML")]
    [InlineData("-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\nHTML\nARMOUR")]
    [InlineData("Content-Type: multipart/signed; boundary=b\r\n\r\n--b\r\n\r\nHTML\r\n--b--")]
    [InlineData("""["HTML", "MAC"]""")]
    [InlineData("""a:2:{i:0;<<HTML >>i:1;<<SIG>>}""")]
    [InlineData("""{"body":"HTML","signatures":[{"keyid":"a","sig":"MAC"}]}""")]
    [InlineData("""{"body":"HTML","signatures":["MAC"]}""")]
    [InlineData("""{"body":"HTML","signature":"EXRJKHVRRSKBXCYWCN3BRKXZNS5XQQH4"}""")]
    [InlineData("""{"body":"HTML","hmac":"c669e32871c84d336e67"}""")]
    [InlineData("""{"body":"HTML","hmac":[198,105,227,40,113,200,77,51,110,103,106,200,38,189,86,142]}""")]
    [InlineData("""{"body":"HTML","mac":{"type":"Buffer","data":[1,-2,3,4,5,6,7,8,9,10,11,12,13,14,15,16]}}""")]
    [InlineData("""a:2:{s:4:"body";<<HTML >>s:9:"signature";<<ARMOUR>>}""")]
    public Task Value_ThatADigestSigns_Stays(string template) => AssertStaysAsync(template, "signed-value");

    [Theory]
    [InlineData(@"b'\x80\x04\x95\x06\x01\x00\x00HTML\x94.'")]
    [InlineData(@"{'page': b'MAGIC 2\x00\x01HTML'}")]
    [InlineData(@"A:\x00\x00\x02b\x00HTML")]
    [InlineData(@"\203 \001\000\002b\000HTML")]
    [InlineData(@"\200\004\225HTML")]
    [InlineData(@"\u0080\u0004HTML")]
    [InlineData("\u0080\u0095HTML")]
    [InlineData("%81%A4body%DA%02%1DHTML")]
    [InlineData("%80%04%95HTML")]
    public Task Value_ThatIsBinaryUnderEscapes_Stays(string template) => AssertStaysAsync(template, "binary-value");

    [Theory]
    [InlineData("a.csv", "id,body,checksum\n1,\"HTML\",MAC\n")]
    [InlineData("a.csv", "id,body,signature\n1,\"HTML\",MACMACMACMACMACMACMACMAC\n")]
    [InlineData("a.tsv", "id\tbody\thash\n1\tHTML\tMD5\n")]
    [InlineData("a.json", """{"data":{"body":"HTML"},"signature":"MAC"}""")]
    [InlineData("a.xml", "<rows><row><body><![CDATA[HTML]]></body><hmac>SIG</hmac></row></rows>")]
    [InlineData("a.yml", "body: \"HTML\"\nchecksum: MAC\n")]
    [InlineData("a.sql", "-- MySQL dump\nINSERT INTO `a` (`body`,`signature`) VALUES (\"HTML\",'MAC');\n")]
    [InlineData("a.csv", "id,body,signature\n1,\"HTML\",\"ARMOUR\"\n")]
    [InlineData("a.json", """{"signed":{"body":"HTML"},"signatures":[{"keyid":"a","sig":"MAC"}]}""")]
    [InlineData("a.json", """{"data":{"body":"HTML"},"signatures":["MAC"]}""")]
    public async Task Record_WithADigestBesideAValue_Stays(string name, string template)
    {
        var export = Picture.Embedded(Filled(template));

        var result = await new ExportRun(name).RunAsync(export);

        Assert.Equal((export, "signed-value"), (result.Text, result.Findings.Single().Code));
    }

    [Theory]
    [InlineData("164: HTML")]
    [InlineData("1BYTES:HTML,")]
    [InlineData("<div width=\"BYTES\">HTML</div>")]
    [InlineData("<td>BYTES</td>HTML")]
    [InlineData("It&#BYTES;HTML")]
    [InlineData("<p style='z-index:BYTES;'>HTML")]
    [InlineData("We sold BYTES HTML")]
    [InlineData("<pre>Content-Length: 90\r\n\r\nhi</pre>HTML")]
    [InlineData("MAC fixes it. HTML")]
    [InlineData("commit MAC\nHTML")]
    [InlineData("MAC.png HTML")]
    [InlineData("HTML Fixed in MAC")]
    [InlineData("HTML etag:MAC")]
    [InlineData("HTML https://example.org/commit/MAC")]
    [InlineData("HTML<p>Signature: MAC</p>")]
    [InlineData("""<p>Send <code>{"signature": "MAC"}</code></p>HTML""")]
    [InlineData("<section><a href='/a.pdf?Signature=MAC' class='signature'>MAC</a></section>HTML")]
    [InlineData("f646a338-29b4-4a3c-9d0e-5a1c7b2e8f10|HTML")]
    [InlineData(@"C:\x86\001 HTML")]
    [InlineData(@"\\files\001\002 HTML")]
    [InlineData(@"photos\2019\001 HTML")]
    [InlineData(@"\alpha\beta HTML")]
    [InlineData("""printf("\x01\x02"); HTML""")]
    [InlineData(@"<code>b'\x80\x04\x95</code>HTML")]
    [InlineData("""{"id":"MAC","hash":"MAC","etag":"SIG","password_hash":"MAC","body":"HTML"}""")]
    [InlineData("""{"size":99,"width":BYTES,"body":"HTML"}""")]
    [InlineData("""{"signature":"Best, Jo","checksum":null,"author":{"signature":"MAC"},"body":"HTML"}""")]
    [InlineData("""{"title":"Hi","title_checksum":"MAC","file_checksum":"MAC","body":"HTML"}""")]
    [InlineData("""[{"signature":"MAC"},{"signature":"HTML"}]""")]
    [InlineData("""a:3:{s:2:"id";<<MAC>>s:4:"body";<<HTML >>s:4:"hash";<<MAC>>}""")]
    [InlineData("HTML\n\n#WordCampEurope2024Day1")]
    [InlineData("HTML#InternationalWomensDays2024")]
    [InlineData("HTML|WordCampEurope2024Days")]
    [InlineData("WordCampEurope2024Tag:HTML")]
    [InlineData("HTML\nCOMMIT")]
    [InlineData("HTML\n\nMAC")]
    [InlineData("HTML<br>COMMIT")]
    [InlineData("HTML<!--COMMIT-->")]
    [InlineData("HTML<!-- MAC -->")]
    [InlineData("HTML\n\nChecksum: MAC")]
    [InlineData("HTML<b>SHA-256:</b> MAC")]
    [InlineData("COMMIT HTML")]
    [InlineData("COMMIT\n\nHTML")]
    [InlineData("HTML\n@TheRealJohnSmith1984abcd")]
    [InlineData("HTML\nhow-to-dig-a-pond-in-2024-part-2")]
    [InlineData("HTML\nyoutu.be/dQw4w9WgXcQ")]
    [InlineData("HTML docs.google.com/SIG")]
    [InlineData("HTML spotify:track:4uLU6hMCjMI75M1A2tKUQg")]
    [InlineData("HTML\nTracking:9400111899223197428490")]
    [InlineData("HTML[gallery id=COMMIT]")]
    [InlineData("50%25 off, caf%E9 HTML")]
    [InlineData("V 12\nHTML")]
    [InlineData("-----BEGIN PGP SIGNED MESSAGE-----\n\nHi\nARMOUR\nHTML")]
    [InlineData("""["COMMIT","HTML"]""")]
    [InlineData("""["HTML","COMMIT","draft"]""")]
    [InlineData("""{"body":"HTML","import_checksum":"MAC"}""")]
    [InlineData("""{"body":"HTML","signature":"<p>Jo</p>","signatures":["Best, Jo"]}""")]
    [InlineData("""{"body":"HTML","signature":"JoSmith\nAcmeCorporationLimited"}""")]
    [InlineData("""{"body":"HTML","size":[1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16],"commits":["COMMIT"]}""")]
    public async Task Value_WithAnOrdinaryNumberHashOrBackslash_LosesItsPicture(string template)
    {
        template = Filled(template);

        var (value, result) = await RewriteAsync(Counted(Picture.Embedded(template)));

        Assert.Equal(Counted(Picture.Extracted(template, "'")), value);
        Assert.Empty(result.Findings);
    }

    [Theory]
    [InlineData(16)]
    [InlineData(20)]
    [InlineData(32)]
    public void Digest_InBase64WithoutPadding_IsAlmostNeverTakenForWords(int size)
    {
        var words = Enumerable.Range(0, 20_000)
            .Select(number => SHA256.HashData(BitConverter.GetBytes(number))[..size])
            .Select(digest => System.Buffers.Text.Base64Url.EncodeToUtf8(digest));

        Assert.InRange(words.Count(word => !Digests.Ends(word)), 0, 4);
    }

    [Fact]
    public async Task Value_InHexWithADigestBeside_StaysWithItsSize()
    {
        var hex = Convert.ToHexString(Encoding.UTF8.GetBytes(Picture.Embedded(Html)));
        var export = Filled($$"""{"body":"0x{{hex}}","hmac":"MAC"}""");

        var result = await new ExportRun("a.json").RunAsync(export);

        var finding = result.Findings.Single();
        Assert.Equal((export, "signed-value", PayloadBytes), (result.Text, finding.Code, finding.Bytes));
    }

    [Theory]
    [InlineData("var_export(['a' => serialize(['b' => $text])], true)")]
    [InlineData("var_export(serialize([new Card($text)]), true)")]
    [InlineData("'{x,\"' . addcslashes(serialize([$text]), '\"\\\\') . '\"}'")]
    [InlineData("'{\"' . addcslashes(var_export(serialize([$text]), true), '\"\\\\') . '\"}'")]
    public async Task Serialized_InALiteral_IsCalledWrongOnlyIfItIs(string expression)
    {
        using var php = PhpProcess.TryStart();
        Assert.SkipWhen(php is null, "PHP is not installed.");
        var sound = php.Evaluate(expression, $"<p>It's C:\\new</p><img src={Picture.Uri}>");
        var broken = sound.Replace("new", "newer");

        foreach (var (input, code) in new[] { (sound, "counted-value"), (broken, "serialized-value") })
        {
            var (value, result) = await RewriteAsync(input);

            Assert.Equal((input, code), (value, result.Findings.Single().Code));
        }
    }

    [Theory]
    [InlineData("MAC|<p onclick=x()>a</p>", "body")]
    [InlineData("""MAC|a:2:{s:5:"value";<<<p onclick=x()>a</p> >>s:6:"format";<<html>>}""")]
    public async Task Policy_OnASignedValue_SaysThatItWasNotApplied(string template, params string[] fields)
    {
        var input = Counted(Filled(template));
        var run = new ExportRun("a.json") { Options = new() { Policy = Policy.Safe }, Fields = fields };

        var (value, result) = await RewriteAsync(input, run);

        Assert.Equal(input, value);
        Assert.EndsWith("policy was not applied to it.", result.Findings.Single().Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Policy_OnFormattedTextThatLooksSigned_StillFiltersIt()
    {
        var template = Filled("""{"value":"MAC|<p@>a</p>","format":"basic_html","checksum":"MAC"}""");

        var result = await new ExportRun("a.json") { Options = new() { Policy = Policy.Safe } }
            .RunAsync(template.Replace("@", " onclick=x()"));

        Assert.Equal(template.Replace("@", ""), result.Text);
    }

    private static async Task AssertStaysAsync(string template, string code)
    {
        var input = Counted(Picture.Embedded(Filled(template)));

        var (value, result) = await RewriteAsync(input);

        var finding = result.Findings.Single();
        Assert.Equal((input, code), (value, finding.Code));
        Assert.Equal(PayloadBytes, finding.Bytes);
        Assert.Empty(result.Files.Records);
    }

    private static string Filled(string template)
    {
        var text = Picture.Embedded(Html);
        var bytes = Encoding.UTF8.GetBytes(text);
        var mac = HMACSHA256.HashData("key"u8, bytes);
        return Placeholder().Replace(template, word => word.Value switch
        {
            "HTML" => Html,
            "BYTES" => $"{bytes.Length}",
            "CHARS" => $"{text.EnumerateRunes().Count()}",
            "UNITS" => $"{text.Length}",
            "HEX" => bytes.Length.ToString("x", CultureInfo.InvariantCulture),
            "MD5" => Convert.ToHexStringLower(CryptographicOperations.HashData(HashAlgorithmName.MD5, bytes)),
            "COMMIT" => "11f6ad8ec52a2984abaafd7c3b516503785c2072",
            "ARMOUR" => $"-----BEGIN PGP SIGNATURE-----\n\n{new string('A', 1200)}\n-----END PGP SIGNATURE-----",
            "MAC" => Convert.ToHexStringLower(mac),
            _ => System.Buffers.Text.Base64Url.EncodeToString(mac),
        });
    }

    [GeneratedRegex("HTML|BYTES|CHARS|UNITS|HEX|MD5|COMMIT|ARMOUR|MAC|SIG(?!N)")]
    private static partial Regex Placeholder();
}
