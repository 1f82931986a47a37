"""What each option of a signature is for."""

PAYLOAD = "payload"


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# They say nothing of whether the rule fires.
DESCRIPTIVE = _words(
    """msg sid gid rev classtype reference priority metadata target fast_pattern rawbytes prefilter
    rem requires logto tag session resp react replace filestore fast_pattern_offset
    fast_pattern_length"""
)
# They do, but not by a buffer's bytes.
OF_THE_TRAFFIC = _words(
    """flow flowbits flowint flowvar hostbits xbits threshold detection_filter noalert flags ack seq
    window ttl tos id ipopts ip_proto sameip geoip fragbits fragoffset itype icode icmp_id icmp_seq
    stream_size stream_reassemble service app-layer-protocol app-layer-event decode-event
    stream-event engine-event iprep rpc ssl_state ssl_version dce_iface dce_opnum filename fileext
    filemagic filemd5 filesha1 filesha256 filesize file_type ftpdata_command krb5_msg_type
    krb5_err_code nfs_procedure modbus sip_method sip_stat_code bypass config"""
)
MODIFIERS = _words("nocase offset depth distance within startswith endswith")
SIZES = _words("dsize bsize urilen bufferlen")
MODELLED = SIZES | _words("content pcre isdataat byte_test")
UNMODELLED = _words(
    """byte_jump byte_extract byte_math base64_decode lua luajit asn1 ftpbounce dataset datarep
    entropy regex sd_pattern protected_content md5 sha256 sha512 cvs ber_data ber_skip absent
    http_encode"""
)
TRANSFORMS = _words(
    """dotprefix strip_whitespace compress_whitespace to_lowercase to_uppercase to_md5 to_sha1
    to_sha256 pcrexform url_decode xor header_lowercase strip_pseudo_headers from_base64"""
)

# In Suricata and Snort 2 these follow a content; in Snort 3 they come before it.
CONTENT_BUFFERS = {
    "http_uri": "http.uri",
    "http_raw_uri": "http.uri.raw",
    "http_header": "http.header",
    "http_raw_header": "http.header.raw",
    "http_method": "http.method",
    "http_cookie": "http.cookie",
    "http_raw_cookie": "http.cookie.raw",
    "http_client_body": "http.request_body",
    "http_server_body": "file.data",
    "http_user_agent": "http.user_agent",
    "http_host": "http.host",
    "http_raw_host": "http.host.raw",
    "http_stat_code": "http.stat_code",
    "http_stat_msg": "http.stat_msg",
}
_PROTOCOLS = _words("http dns tls ssh sip krb5 ja3 ja3s smb dce dnp3 modbus file base64 js vba")
_SAME_BUFFER = {"pkt_data": PAYLOAD, "raw_data": PAYLOAD, "http.response_body": "file.data"}
PCRE_BUFFERS = dict(
    zip(
        "UIHDMCKPQVWZSY",
        """http.uri http.uri.raw http.header http.header.raw http.method http.cookie http.cookie.raw
        http.request_body file.data http.user_agent http.host http.host.raw http.stat_code
        http.stat_msg""".split(),  # noqa: SIM905
        strict=True,
    )
)
PCRE_FLAGS = {"i": "i", "m": "m", "s": "s", "x": "x", "A": "A", "E": "D", "G": "U"}


def buffer_named(name: str) -> str | None:
    """One name for all the ways to write a buffer's."""
    protocol, _, rest = name.partition("_")
    if name in _SAME_BUFFER or name in CONTENT_BUFFERS:
        return (_SAME_BUFFER | CONTENT_BUFFERS)[name]
    if "." in name or name == PAYLOAD:
        return name
    return f"{protocol}.{rest}" if protocol in _PROTOCOLS and rest else None
