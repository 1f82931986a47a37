"""What each option of a signature is for, in each dialect."""

from enum import StrEnum
from typing import NamedTuple

PAYLOAD = "payload"
TO_SERVER, TO_CLIENT = "to_server", "to_client"
OPPOSITE = {TO_SERVER: TO_CLIENT, TO_CLIENT: TO_SERVER}


class Dialect(StrEnum):
    SURICATA = "suricata"
    SNORT2 = "snort2"
    SNORT3 = "snort3"


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# They say nothing of whether the rule matches.
DESCRIPTIVE = _words(
    """msg sid gid rev classtype reference priority metadata target prefilter requires tag replace
    filestore noalert alert bypass config tls.store tls_store nfq_set_mark"""
)
# They do, but not by a buffer's bytes. Suricata checks the first lot on single packets.
OF_A_PACKET = _words(
    """flags tcp.flags ack tcp.ack seq tcp.seq window tcp.window ttl tos id ipopts fragbits
    fragoffset itype icode icmp_id icmp_seq tcp.mss icmpv6.mtu rpc ip_proto sameip geoip flow.age"""
)
# It checks these on a message, as it does a buffer. Each has the protocol that it belongs to.
OF_A_MESSAGE = {
    name: protocol
    for protocol, names in {
        "": "filename fileext filemagic filemd5 filesha1 filesha256 filesize dce_iface dce_opnum "
        "dcerpc.iface dcerpc.opnum modbus cip_service enip_command dnp3_func dnp3_ind dnp3_obj",
        "tls": "ssl_state ssl_version tls.version tls.subject tls.issuerdn tls.fingerprint "
        "tls_cert_notbefore tls_cert_notafter tls_cert_expired tls_cert_valid tls.cert_chain_len",
        "ftp": "ftpbounce",
        "ftp-data": "ftpdata_command",
        "krb5": "krb5_msg_type krb5_err_code krb5.ticket_encryption",
        "nfs": "nfs_procedure nfs.version nfs_version",
        "ssh": "ssh.protoversion ssh.softwareversion",
        "http2": "http2.frametype http2.errorcode http2.priority http2.window http2.size_update "
        "http2.settings",
        "dns": "dns.opcode",
        "rfb": "rfb.secresult rfb.sectype",
        "dhcp": "dhcp.leasetime dhcp.rebinding_time dhcp.renewal_time",
        "snmp": "snmp.version snmp.pdu_type",
        "mqtt": "mqtt.type mqtt.flags mqtt.qos mqtt.protocol_version mqtt.reason_code "
        "mqtt.connack.return_code mqtt.connect.flags mqtt.connack.session_present",
        "ike": "ike.exchtype ike.chosen_sa_attribute ike.key_exchange_payload_length "
        "ike.nonce_payload_length",
    }.items()
    for name in names.split()
}
OF_THE_TRAFFIC = (OF_A_PACKET | frozenset(OF_A_MESSAGE)) | _words(
    """flow flowbits flowint flowvar pktvar hostbits xbits threshold detection_filter l3_proto
    stream_size app-layer-protocol app-layer-event decode-event stream-event engine-event iprep
    ipv4-csum tcpv4-csum tcpv6-csum udpv4-csum udpv6-csum icmpv4-csum icmpv6-csum asn1"""
)
WITHOUT_A_VALUE = _words(
    "nocase startswith endswith rawbytes sameip ftpbounce noalert alert bypass prefilter pkt_data"
)
WITH_OR_WITHOUT = _words(
    """fast_pattern filestore base64_decode tls_cert_expired tls_cert_valid tls.store tls_store
    absent"""
)
MODIFIERS = _words("nocase offset depth distance within startswith endswith fast_pattern rawbytes")
SIZES = _words("dsize bsize urilen bufferlen")
BYTE_KEYWORDS = _words("byte_test byte_jump byte_extract byte_math")
MODELLED = SIZES | BYTE_KEYWORDS | _words("content uricontent pcre isdataat")
UNMODELLED = _words("base64_decode lua luajit dataset datarep absent entropy")
TRANSFORMS = _words(
    """dotprefix strip_whitespace compress_whitespace to_lowercase to_uppercase to_md5 to_sha1
    to_sha256 pcrexform url_decode xor header_lowercase strip_pseudo_headers from_base64 domain tld
    luaxform gunzip zlib_deflate"""
)
# Snort's own: first those that say nothing of a match, then those that no buffer decides.
SNORT_DESCRIPTIVE = _words(
    "rem logto session resp react fast_pattern_offset fast_pattern_length enable"
)
SNORT_OF_THE_TRAFFIC = _words("service file_type stream_reassemble sip_method sip_stat_code")
SNORT_UNMODELLED = _words(
    "regex sd_pattern protected_content md5 sha256 sha512 cvs ber_data ber_skip http_encode"
)
# What Suricata 8 adds, which is read but not modelled.
SINCE_SURICATA_8 = r"""dns\.(?:answers?|query|queries|additionals|authorities|response)\.(?:rr)?name
    | (?:enip|ldap|sdp|ftp|ntp|vlan|websocket|email|smtp|mdns|pgsql|dnp3)\.[\w.]+
    | dns\.r(?:code|rtype) | flow\.(?:bytes|pkts)\w* | sip\.(?:from|to|via|user_agent|content_\w+)
    | tls\.(?:alpn|subjectaltname) | smb\.version | tcp\.wscale | snmp\.trap_type
    | app-layer-state | mqtt\.connect\.protocol_string"""

ACTIONS = _words("alert pass drop reject rejectsrc rejectdst rejectboth config accept")
TRANSPORTS = _words(
    "tcp tcp-pkt tcp-stream udp icmp icmpv4 icmpv6 ip ip4 ipv4 ip6 ipv6 sctp pkthdr"
)
PROTOCOLS = _words(
    """http http1 http2 ftp ftp-data smtp tls ssh imap smb dcerpc dns nfs ntp tftp ike ikev2 krb5
    quic dhcp snmp sip rfb mqtt telnet rdp bittorrent-dht modbus dnp3 enip doh2 ldap mdns pop3 pgsql
    websocket"""
)


class BufferKind(NamedTuple):
    protocol: str  # Empty if several have it.
    direction: str = ""  # Empty if both have it.
    is_multiple: bool = False  # It may have several values, and each mention of it takes any one.


def _buffer_kinds(
    direction: str, names: str, *, is_multiple: bool = False
) -> dict[str, BufferKind]:
    """The table's entries for some buffers of one direction."""

    def protocol(name: str) -> str:
        first = name.partition(".")[0]
        if first in ("ja3", "ja3s", "ja4"):
            return "tls"
        return first if first in PROTOCOLS else ""

    return {name: BufferKind(protocol(name), direction, is_multiple) for name in names.split()}


BUFFERS = {
    **_buffer_kinds(
        TO_SERVER,
        """http.uri http.uri.raw http.method http.host http.host.raw http.user_agent http.accept
        http.accept_lang http.accept_enc http.referer http.request_line http.request_body tls.sni
        ja3.hash ja3.string ja4.hash ssh.hassh ssh.hassh.string smb.named_pipe smb.share
        smb.ntlmssp_user smb.ntlmssp_domain sip.method sip.uri sip.request_line""",
    ),
    **_buffer_kinds(
        TO_CLIENT,
        """http.stat_code http.stat_msg http.location http.server http.response_line ja3s.hash
        ja3s.string ssh.hassh.server ssh.hassh.server.string sip.stat_code sip.stat_msg
        sip.response_line rfb.name""",
    ),
    **_buffer_kinds(
        "",
        """http.header http.header.raw http.header_names http.cookie http.protocol http.start
        http.connection http.content_len http.content_type tls.cert_issuer tls.cert_serial
        tls.cert_fingerprint tls.random tls.random_time tls.random_bytes ssh.proto ssh.software
        dcerpc.stub_data dnp3.data sip.protocol snmp.usm snmp.community mqtt.connect.clientid
        mqtt.connect.username mqtt.connect.password mqtt.connect.willtopic mqtt.connect.willmessage
        mqtt.publish.topic mqtt.publish.message quic.version quic.sni quic.ua ike.init_spi
        ike.resp_spi ike.nonce_payload ike.key_exchange_payload base64_data""",
    ),
    **_buffer_kinds(TO_SERVER, "dns.query http.request_header", is_multiple=True),
    **_buffer_kinds(TO_CLIENT, "http.response_header", is_multiple=True),
    **_buffer_kinds(
        "",
        """file.data file.name file.magic tls.certs tls.cert_subject http2.header_name krb5.cname
        krb5.sname ike.vendor mqtt.subscribe.topic mqtt.unsubscribe.topic quic.cyu.hash
        quic.cyu.string""",
        is_multiple=True,
    ),
}
PACKET_BUFFERS = _words("ip.src ip.dst ipv4.hdr ipv6.hdr tcp.hdr udp.hdr icmpv4.hdr icmpv6.hdr")

# In Suricata and Snort 2 these follow a content; in Snort 3 they come before it.
CONTENT_BUFFERS = {
    "http_uri": "http.uri",
    "http_raw_uri": "http.uri.raw",
    "http_header": "http.header",
    "http_raw_header": "http.header.raw",
    "http_method": "http.method",
    "http_cookie": "http.cookie",
    "http_client_body": "http.request_body",
    "http_server_body": "file.data",
    "http_user_agent": "http.user_agent",
    "http_host": "http.host",
    "http_raw_host": "http.host.raw",
    "http_stat_code": "http.stat_code",
    "http_stat_msg": "http.stat_msg",
}
SNORT_CONTENT_BUFFERS = CONTENT_BUFFERS | {"http_raw_cookie": "http.cookie.raw"}
_OLD_NAMES = _words(
    """dns_query file_data http_accept http_accept_enc http_accept_lang http_connection
    http_content_len http_content_type http_header_names http_protocol http_referer
    http_request_line http_response_line http_start ja3_hash ja3_string ja4_hash krb5_cname
    krb5_sname ssh_proto ssh_software tls_cert_fingerprint tls_cert_issuer tls_cert_serial
    tls_cert_subject tls_sni dnp3_data smb_named_pipe smb_share"""
)
STICKY_BUFFERS = {
    **{name: name for name in (*BUFFERS, *PACKET_BUFFERS)},
    **{name: name.replace("_", ".", 1) for name in _OLD_NAMES},
    "pkt_data": PAYLOAD,
    "dce_stub_data": "dcerpc.stub_data",
    "http.uri.normalized": "http.uri",
    "http.response_body": "file.data",
}
_SNORT_PREFIXES = _words("http sip dce dnp3 modbus js vba gtp s7commplus mms iec104 cip enip ssl")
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
    """One name for all the ways in which any dialect writes a buffer's."""
    if known := STICKY_BUFFERS.get(name) or SNORT_CONTENT_BUFFERS.get(name):
        return known
    if name in (PAYLOAD, "raw_data"):
        return PAYLOAD
    protocol, _, rest = name.partition("_")
    if protocol in _SNORT_PREFIXES and rest:
        return f"{protocol}.{rest}"
    return name if "." in name else None
